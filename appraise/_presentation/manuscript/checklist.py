"""The PRISMA 2020 checklist, filled in. Its items paraphrase Page and colleagues (2021)."""

from collections.abc import Mapping, Sequence

from appraise._presentation.blocks import Cell, ReportTable, Rows

ITEMS = {
    "Title and abstract": {
        "1": "The title says that this is a systematic review",
        "2": "A structured abstract",
    },
    "Introduction": {
        "3": "Why the review was needed",
        "4": "Its question or objectives",
    },
    "Methods": {
        "5": "Which studies were eligible",
        "6": "Each source, and when it was last searched",
        "7": "The whole strategy of each search, with its limits",
        "8": "Who screened the records, and how",
        "9": "Who extracted the data, and how",
        "10a": "The outcomes that were sought",
        "10b": "The other data that were sought",
        "11": "How each study's risk of bias was judged",
        "12": "The measure of effect for each outcome",
        "13a": "How studies were chosen for each synthesis",
        "13b": "How data were converted or derived",
        "13c": "How results were tabulated and plotted",
        "13d": "How results were combined, and with what software",
        "13e": "How heterogeneity was explored",
        "13f": "The sensitivity analyses that were run",
        "14": "How bias from missing results was judged",
        "15": "How certainty was judged",
    },
    "Results": {
        "16a": "The flow from records to included studies",
        "16b": "The reports that were excluded, with reasons",
        "17": "Each included study, cited and described",
        "18": "Each study's risk of bias",
        "19": "Each study's results, with their precision",
        "20a": "The studies in each synthesis, and their quality",
        "20b": "The result of each synthesis",
        "20c": "What was found on the causes of heterogeneity",
        "20d": "What the sensitivity analyses found",
        "21": "The risk of bias from missing results",
        "22": "The certainty of the evidence on each outcome",
    },
    "Discussion": {
        "23a": "The results beside other evidence",
        "23b": "The limitations of the evidence",
        "23c": "The limitations of the review's methods",
        "23d": "What follows for practice, policy and research",
    },
    "Other information": {
        "24a": "The registration, or that there was none",
        "24b": "Where the protocol is, or that there was none",
        "24c": "Amendments to the protocol",
        "25": "Support, and the funders' part",
        "26": "Competing interests",
        "27": "Where the forms, data and analyses can be had",
    },
}


def prisma_checklist(places: Mapping[str, Sequence[str]]) -> ReportTable:
    """`places` gives, for each item that is reported, the headings under which it is."""
    rows: Rows = []
    for part, items in ITEMS.items():
        rows.append([part])
        rows += [
            [
                item,
                words,
                "; ".join(places[item]) if item in places else Cell("Not reported", tone="no"),
            ]
            for item, words in items.items()
        ]
    note = "The items are paraphrased from Page and colleagues, BMJ 2021;372:n71."
    header = ["Item", "What is to be reported", "Where it is"]
    return ReportTable("PRISMA 2020 checklist", header, rows, 3, (7, 48, 45), note)
