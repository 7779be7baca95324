"""ACB Explorer: the navigation and the shared sidebar. Start it with `streamlit run app.py`."""

import streamlit as st

from acb_core.support.locations import ASSETS
from acb_core.ui.address import follow_address
from acb_core.ui.page import open_page, tabs_for_phones
from acb_core.ui.sidebar import sidebar

st.set_page_config("ACB Explorer", str(ASSETS / "icon.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), icon_image=str(ASSETS / "icon.svg"), size="large")
st.html(ASSETS / "app.css")
follow_address()
PAGES = [
    st.Page("pages/run.py", title="Run", default=True),
    st.Page("pages/learn.py", title="Learn"),
    st.Page("pages/budgets.py", title="Budgets"),
    st.Page("pages/regimes.py", title="Regimes"),
    st.Page("pages/paper.py", title="Paper"),
    st.Page("pages/your_data.py", title="Your data"),
]
current = st.navigation(PAGES, position="top")
tabs_for_phones(PAGES)
if current.title in ("Run", "Budgets", "Regimes"):
    sidebar(current.title)
open_page(current)
