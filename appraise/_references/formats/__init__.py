"""The formats of references, one file each. Tables are told apart from these in `reading`."""

from appraise._references.formats import (
    bibtex,
    cochrane,
    crd,
    csl_json,
    ebsco_xml,
    endnote_tagged,
    endnote_xml,
    medline,
    ovid_citation,
    ovid_tagged,
    pubmed_text,
    pubmed_xml,
    refworks,
    ris,
    web_of_science,
    zotero_rdf,
)

FORMATS = (
    pubmed_xml.FORMAT,
    endnote_xml.FORMAT,
    ebsco_xml.FORMAT,
    zotero_rdf.FORMAT,
    csl_json.FORMAT,
    ris.FORMAT,
    ovid_tagged.FORMAT,
    ovid_citation.FORMAT,
    medline.FORMAT,
    web_of_science.FORMAT,
    endnote_tagged.FORMAT,
    refworks.FORMAT,
    cochrane.FORMAT,
    crd.FORMAT,
    bibtex.FORMAT,
    pubmed_text.FORMAT,
)
