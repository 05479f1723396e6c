import pytest

from smtui.network import centre as client
from tests.network.servers import Centre, serving


@pytest.fixture(autouse=True)
def centre(monkeypatch):
    """Every name of a data centre leads here too, so that no default can reach a real one."""
    from obspy.clients.fdsn.header import URL_MAPPINGS

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(client, "FIRST_WAIT", 0.001)
    with serving(Centre()) as served:
        for name in URL_MAPPINGS:
            monkeypatch.setitem(URL_MAPPINGS, name, served.url)
        yield served
