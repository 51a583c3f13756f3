import os
import shutil

import pytest
from browser import Tab, chromium, serving


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("`make test` installs Chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def tab(browser, server):
    """With a new study."""
    tab = Tab(browser, server.address)
    tab.unfold("Your studies")
    tab.press("Start a new study")
    tab.settle()
    yield tab
    tab.page.close()
    assert tab.errors == []
    assert all(url.startswith((server.address, "data:")) for url in tab.requests)
