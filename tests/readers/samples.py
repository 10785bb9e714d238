"""Two fictional records in each format of references."""

FIRST = {
    "title": "Cost-effectiveness of fictional nurse-led reviews: a cluster trial",
    "year": 2011,
    "journal": "Journal of Fictional Trials",
    "doi": "10.5555/fictional.1",
    "abstract": "Costs rose. QALYS ALSO ROSE in Zürich.",
}

REFERENCES = {
    "ris": """1.
TY  - JOUR
AU  - Alder, A.
AU  - Birch, B.
TI  - Cost-effectiveness of fictional nurse-led reviews:
a cluster trial
JO  - Journal of Fictional Trials
PY  - 2011/03/01
L3  - 10.5555/fictional.1
AB  - Costs rose. QALYS ALSO ROSE in Zürich.
ER  -
Link to the full text

TY  - JOUR
T1  - A second fictional paper
Y1  - 2015""",
    "medline": """PMID- 1
DP  - 2011 Mar
TI  - Cost-effectiveness of fictional nurse-led reviews: a cluster
      trial
AB  - Costs rose.
      QALYS ALSO ROSE in Zürich.
FAU - Alder, Ann
AU  - Alder A
FAU - Birch, Bo
AU  - Birch B
JT  - Journal of Fictional Trials
AID - S0000 [pii]
AID - 10.5555/fictional.1 [doi]

PMID- 2
DP  - 2015
TI  - A second fictional paper
""",
    "web of science": """FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Alder, A
   Birch, B
TI Cost-effectiveness of fictional nurse-led reviews: a cluster
   trial
SO Journal of Fictional Trials
AB Costs rose. QALYS ALSO ROSE in Zürich.
PY 2011
DI 10.5555/fictional.1
ER

PT J
TI A second fictional paper
PY 2015
ER

EF
""",
    "bibtex": r"""Exported by a database
@ARTICLE{Alder, 2011,
  author = {Alder, A. and Birch, B.},
  title = {Cost-effectiveness of fictional {nurse-led} reviews: a cluster trial},
  journal = "Journal of Fictional Trials", year = 2011,
  doi = {https://doi.org/10.5555/fictional.1},
  abstract = {Costs rose. QALYS ALSO ROSE in Z{\"u}rich.}
}
@article{Alder, title = {A second fictional paper}, year = {2015}}
""",
    "endnote xml": """<?xml version="1.0"?><xml><records><record>
<contributors><authors><author>Alder, A.</author><author>Birch, B.</author></authors></contributors>
<titles><title><style>Cost-effectiveness of fictional nurse-led reviews: </style><style>a cluster
trial</style></title><secondary-title>Journal of Fictional Trials</secondary-title></titles>
<dates><year>2011</year></dates><abstract>Costs rose. QALYS ALSO ROSE in Zürich.</abstract>
<electronic-resource-num>10.5555/fictional.1</electronic-resource-num></record>
<record><titles><title>A second fictional paper</title></titles><dates><year>2015</year></dates>
</record></records></xml>""",
    "endnote tagged": """%0 Journal Article
%A Alder, A.
%A Birch, B.
%T Cost-effectiveness of fictional nurse-led reviews: a cluster trial
%J Journal of Fictional Trials
%D 2011
%R 10.5555/fictional.1
%X Costs rose. QALYS ALSO ROSE in Zürich.

%0 Journal Article
%T A second fictional paper
%D 2015
""",
    "ovid tagged": """Database: Ovid MEDLINE(R) ALL <1946 to 2024>
Search Strategy:
1  cluster.tw. (12)

<1>
UI  - 1
AU  - Alder A
AU  - Birch B
TI  - Cost-effectiveness of fictional nurse-led reviews: a cluster trial. [Review]
SO  - Journal of Fictional Trials. 12(3) (pp 2001-2009), 2011. Date of Publication: 2011.
DO  - https://dx.doi.org/10.5555/fictional.1
AB  - Costs rose.
QALYS ALSO ROSE in Zürich.

<2>
TI  - A second fictional paper.
SO  - Fictional Economics 2015 Mar;4(1):1998-2003
""",
    "ovid citations": """<1>
Title
  Cost-effectiveness of fictional nurse-led reviews: a cluster trial.
Author
  Alder A.  Birch B.
Source
  Journal of Fictional Trials. Vol.12(3), 2011, pp. 1-9.
Digital Object Identifier
  https://dx.doi.org/10.5555/fictional.1
Abstract
  Costs rose.

  QALYS ALSO ROSE in Zürich.
Link to the Ovid Full Text or citation:
https://example.org/1

<2>
Title
  A second fictional paper.
Year of Publication
  2015
""",
    "cochrane": """Record #1 of 2
ID: CN-1
AU: Alder A
AU: Birch B
TI: Cost-effectiveness of fictional nurse-led reviews: a cluster trial
SO: Journal of Fictional Trials
YR: 2011
DOI: 10.5555/fictional.1
AB: Costs rose.
QALYS ALSO ROSE in Zürich.

Record #2 of 2
ID: CN-2
TI: A second fictional paper
YR: 2015
""",
    "crd": """Record #1
AUT: Alder A, Birch B
TTL: Cost-effectiveness of fictional nurse-led reviews: a cluster trial
XSO: Journal of Fictional Trials
XYR: 2011
DOI: 10.5555/fictional.1
ABS: Costs rose. QALYS ALSO ROSE in Zürich.
Record #2
TTL: A second fictional paper
XYR: 2015
""",
    "refworks": """Refworks Export Tagged Format
RT=Reference Type
BEGIN EXPORTED REFERENCES

RT Journal Article
A1 Alder,Ann
A1 Birch,Bo
T1 Cost-effectiveness of fictional nurse-led reviews: a cluster trial
JF Journal of Fictional Trials
YR 2011
DO 10.5555/fictional.1
AB Costs rose.
QALYS ALSO ROSE in Zürich.
RT Report
T1 A second fictional paper
YR 2015
""",
    "pubmed abstracts": """1. Journal of Fictional Trials. 2011 Mar 4;12(3):1-9. doi:
10.5555/fictional.1. Epub 2010 Dec 1.

Cost-effectiveness of fictional nurse-led reviews: a cluster
trial

Alder A(1)(2), Birch B(2).

Author information:
(1)A fictional school.

Comment in
    Fictional Letters. 2012;1:1.

Costs rose. QALYS ALSO ROSE in Zürich.

© 2011 The authors.

DOI: 10.5555/fictional.1
PMID: 1 [Indexed for MEDLINE]

Conflict of interest statement: None.


2. Fictional Economics. 2015;4:e12.

A second fictional paper

[No authors listed]

PMID: 2
""",
    "pubmed xml": """<?xml version="1.0"?><!DOCTYPE PubmedArticleSet SYSTEM "pubmed.dtd">
<PubmedArticleSet><PubmedArticle><MedlineCitation><Article><Journal><JournalIssue><PubDate>
<MedlineDate>2011 Nov-Dec</MedlineDate></PubDate></JournalIssue>
<Title>Journal of Fictional Trials</Title></Journal><ArticleTitle>Cost-effectiveness of
<i>fictional</i> nurse-led reviews: a cluster trial</ArticleTitle><Abstract>
<AbstractText>Costs rose.</AbstractText>
<AbstractText>QALYS ALSO ROSE in Z&#xfc;rich.</AbstractText>
</Abstract><AuthorList><Author><LastName>Alder</LastName></Author><Author><LastName>Birch</LastName>
</Author></AuthorList></Article></MedlineCitation><PubmedData><ArticleIdList>
<ArticleId IdType="doi">10.5555/fictional.1</ArticleId></ArticleIdList><ReferenceList><Reference>
<ArticleIdList><ArticleId IdType="doi">10.5555/cited</ArticleId></ArticleIdList></Reference>
</ReferenceList></PubmedData></PubmedArticle><PubmedBookArticle><BookDocument><Book>
<BookTitle>A second fictional paper</BookTitle><PubDate><Year>2015</Year></PubDate></Book>
</BookDocument></PubmedBookArticle></PubmedArticleSet>""",
    "ebsco xml": """<records><rec resultID="1"><header longDbName="CINAHL"><controlInfo><jinfo>
<jtl>Journal of Fictional Trials</jtl></jinfo><pubinfo><dt year="2011">Mar11</dt></pubinfo><artinfo>
<ui type="doi">10.5555/fictional.1</ui><tig><atl>Cost-effectiveness of fictional nurse-led reviews:
a cluster trial</atl></tig><aug><au>Alder, A</au><au>Birch, B</au></aug>
<ab>Costs rose. QALYS ALSO ROSE in Zürich.</ab></artinfo></controlInfo></header></rec>
<rec resultID="2"><header><controlInfo><pubinfo><dt year="2015"/></pubinfo><artinfo><tig>
<atl>A second fictional paper</atl></tig></artinfo></controlInfo></header></rec></records>""",
    "zotero rdf": """<rdf:RDF xmlns:rdf="urn:rdf"><bib:Article rdf:about="#1">
<dcterms:isPartOf rdf:resource="urn:issn:1"/><bib:authors><rdf:Seq><rdf:li><foaf:Person>
<foaf:surname>Alder</foaf:surname></foaf:Person></rdf:li><rdf:li><foaf:Person>
<foaf:surname>Birch</foaf:surname></foaf:Person></rdf:li></rdf:Seq></bib:authors>
<link:link rdf:resource="#3"/><dc:date>2011-03</dc:date>
<dc:title>Cost-effectiveness of fictional nurse-led reviews: a cluster trial</dc:title>
<dcterms:abstract>Costs rose. QALYS ALSO ROSE in Zürich.</dcterms:abstract></bib:Article>
<bib:Journal rdf:about="urn:issn:1"><dc:title>Journal of Fictional Trials</dc:title>
<dc:identifier>DOI 10.5555/fictional.1</dc:identifier></bib:Journal>
<z:Attachment rdf:about="#3"><rdf:resource rdf:resource="files/3/a.pdf"/><dc:title>PDF</dc:title>
</z:Attachment><bib:Report><dc:title>A second fictional paper</dc:title><dc:date>2015</dc:date>
</bib:Report></rdf:RDF>""",
    "csl json": """{"items": [{"DOI": "10.5555/fictional.1",
"issued": {"date-parts": [["2011", 3]]},
"title": ["Cost-effectiveness of fictional nurse-led reviews: a cluster trial"],
"author": [{"family": "Alder", "given": "A"}, {"literal": "Birch"}],
"container-title": "Journal of Fictional Trials",
"abstract": "<jats:p>Costs rose.</jats:p><jats:p>QALYS ALSO ROSE in Zürich.</jats:p>"},
{"title": "A second fictional paper", "issued": {"raw": "2015/01/02"}}]}""",
    "a row for each field": """"SEARCH QUERY","cluster"

"TITLE","Cost-effectiveness of fictional nurse-led reviews: a cluster trial"
"AUTHOR NAMES","Alder A.","Birch B."
"SOURCE TITLE","Journal of Fictional Trials"
"PUBLICATION YEAR","2011"
"DOI","10.5555/fictional.1"
"ABSTRACT","Costs rose. QALYS ALSO ROSE in Zürich."

"TITLE","A second fictional paper"
"PUBLICATION YEAR","2015"
""",
    "csv": """SEARCH QUERY,cluster AND cost

Title,Author Names,Source title,Publication Year,DOI,Abstract
Cost-effectiveness of fictional nurse-led reviews: a cluster trial,"Alder A., Birch B.",\
Journal of Fictional Trials,2011,10.5555/fictional.1,Costs rose. QALYS ALSO ROSE in Zürich.
A second fictional paper,,,2015,,
""",
}
