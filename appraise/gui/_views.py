"""The views of the side bar. Each one's module is imported when it is first wanted."""

from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:
    from appraise.gui._session import Session, View

ViewName = Literal[
    "Overview",
    "Protocol",
    "Papers",
    "Appraise",
    "Consensus",
    "Summary",
    "Reanalysis",
    "Synthesis",
    "Reports",
]
VIEWS: tuple[ViewName, ...] = get_args(ViewName)


def make_view(name: ViewName, session: "Session") -> "View":
    match name:
        case "Overview":
            from appraise.gui._overview import OverviewView

            return OverviewView(session)
        case "Protocol":
            from appraise.gui._protocol import ProtocolView

            return ProtocolView(session)
        case "Papers":
            from appraise.gui._papers.page import PapersView

            return PapersView(session)
        case "Appraise":
            from appraise.gui._appraise.page import AppraiseView

            return AppraiseView(session)
        case "Consensus":
            from appraise.gui._consensus.page import ConsensusView

            return ConsensusView(session)
        case "Summary":
            from appraise.gui._summary import SummaryView

            return SummaryView(session)
        case "Reanalysis":
            from appraise.gui._reanalysis.page import ReanalysisView

            return ReanalysisView(session)
        case "Synthesis":
            from appraise.gui._synthesis.page import SynthesisView

            return SynthesisView(session)
        case "Reports":
            from appraise.gui._reports.page import ReportsView

            return ReportsView(session)
