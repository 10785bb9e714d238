"""The views of the side bar, and the modules that hold them."""

VIEWS = {
    "Overview": "_overview",
    "Protocol": "_protocol",
    "Papers": "_papers.page",
    "Appraise": "_appraise.page",
    "Consensus": "_consensus.page",
    "Summary": "_summary",
    "Reanalysis": "_reanalysis.page",
    "Synthesis": "_synthesis.page",
    "Reports": "_reports.page",
}
