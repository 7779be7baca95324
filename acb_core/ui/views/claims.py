"""The Paper page's table of claims."""

from collections.abc import Sequence

import streamlit as st

from acb_core.experiments.curves import Results
from acb_core.paper.claims import Claim
from acb_core.ui.address import script
from acb_core.ui.choices import COMPARE, METHODS, VARY
from acb_core.ui.text import literal

_BADGES = {
    "holds": ":green-badge[✓ holds]",
    "fails": ":red-badge[✗ fails]",
    "undecided": ":orange-badge[undecided]",
    "waiting": ":gray-badge[measuring]",
}


def claims_table(claims: Sequence[Claim], results: Results) -> None:
    for claim in claims:
        verdict, measured = claim.finding(results) or ("waiting", "")
        with st.container(border=True):
            badge, statement, finding, link = st.columns(
                [2, 8, 7, 1.5], vertical_alignment="center"
            )
            badge.markdown(_BADGES[verdict])
            check = literal(f"Claimed by: {claim.source}. Check: {claim.check}")
            statement.markdown(f"**{literal(claim.text)}**  \n:small[{check}]")
            finding.markdown(literal(measured))
            link.page_link(script("budgets"), label="Open", query_params=_query(claim))


def _query(claim: Claim) -> dict[str, str]:
    first = claim.points[0].setting
    rivals = {point.setting.method for point in claim.points} - {first.method}
    compare = [name for name, method in METHODS.items() if method in rivals]
    return first.query() | {VARY.key: claim.axis, COMPARE.key: COMPARE.spell(compare)}
