"""Opens the pages without a browser."""

from streamlit.testing.v1 import AppTest

from acb_core.support.locations import APP_ROOT


def visit(page="run", **query):
    app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=120)
    app.query_params.update({key.replace("_", "-"): str(value) for key, value in query.items()})
    if page != "run":
        app.switch_page(f"pages/{page}.py")
    return settled(app.run())


def settled(app):
    while any(button.label == "Stop" for button in app.button):  # a browser's timer does this
        app.run()
    assert not app.exception
    return app


def your_data():
    return visit("your_data")


def upload(app, content, name="mine.csv"):
    return settled(app.file_uploader[0].set_value((name, content, "text/csv")).run())
