"""PubMed XML."""

from xml.etree.ElementTree import Element

from appraise._references.formats.format import Format
from appraise._references.formats.markup import at_paths, reader, text_of
from appraise._references.record import Fields

_PATHS = {
    "title": ".//ArticleTitle .//VernacularTitle .//BookTitle",
    "year": ".//PubDate/Year .//PubDate/MedlineDate .//ArticleDate/Year",
    "journal": ".//Journal/Title .//MedlineTA .//BookTitle",
    "volume": ".//JournalIssue/Volume",
    "issue": ".//JournalIssue/Issue",
    "pages": ".//MedlinePgn .//StartPage",
    "doi": ".//ELocationID[@EIdType='doi'] */ArticleIdList/ArticleId[@IdType='doi']",
    "type": ".//PublicationType",
    "keywords": ".//DescriptorName .//Keyword",
    "pmid": "*/PMID",
    "issn": ".//Journal/ISSN",
    "language": ".//Language",
}


def _name(author: Element) -> str:
    given = author.findtext("ForeName") or author.findtext("Initials")
    family = author.findtext("LastName") or author.findtext("CollectiveName")
    return ", ".join(filter(None, (family, given)))


def _part(abstract: Element) -> str:
    label = abstract.get("Label", "UNLABELLED")
    return text_of(abstract) if label == "UNLABELLED" else f"{label}: {text_of(abstract)}"


def _fields(record: Element) -> Fields:
    return at_paths(record, _PATHS) | {
        "authors": list(map(_name, record.findall(".//AuthorList/Author"))),
        "abstract": list(map(_part, record.findall(".//Abstract/AbstractText"))),
        "source": ["PubMed"],
    }


_TAGS = "PubmedArticle|PubmedBookArticle"
FORMAT = Format("PubMed XML", reader(_TAGS, _fields), sign=rf"<({_TAGS})[\s>]", is_markup=True)
