import pytest
from streamlit.testing.v1 import AppTest

from acb_core.support.locations import APP_ROOT


@pytest.mark.parametrize(("sizes", "promised"), [("exact", True), ("appendix", False)])
def test_the_count_of_failures_says_when_delta_is_no_promise(sizes, promised):
    app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=120)
    app.query_params.update({"arms": "12", "sizes": sizes})
    app.run().toggle("tally").set_value(True).run()
    assert not app.exception
    assert any("δ is no promise" in each.value for each in app.caption) != promised
