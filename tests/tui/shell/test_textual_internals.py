import inspect
import pkgutil
import re
from functools import cache
from importlib import import_module

from textual.app import App
from textual.dom import DOMNode
from textual.drivers import linux_driver

from smtui import tui
from smtui.tui.shell.textual_internals import is_exiting

source_of = cache(inspect.getsource)


def private_members(kind):
    """Those that Textual's own code defines or sets, in a class and its bases."""
    bases = [base for base in kind.__mro__ if base.__module__.startswith("textual")]
    source = "".join(map(source_of, bases))
    return set(re.findall(r"(?:def |self\.)(_[a-z]\w*)(?:\(|(?:: [^=\n]+)? = )", source))


def test_the_driver_still_has_what_ours_replaces():
    driver = linux_driver.LinuxDriver
    assert {"_file", "_sigtstp_application", "_sigcont_application"} <= private_members(driver)
    source = inspect.getsource(driver)
    for use in ("WriterThread(self._file)", "self.run_input_thread()", "self.exit_event ="):
        assert use in source
    for name in ("sigtstp", "sigcont"):
        assert f"signal.signal(signal.{name.upper()}, self._{name}_application)" in source
    parser = linux_driver.XTermParser()
    assert [key.key for key in (*parser.feed("\x1b[A"), *parser.tick())] == ["up"]


async def test_the_exit_flag_rises_as_soon_as_the_app_is_told_to_leave():
    app = App()
    async with app.run_test():
        assert not is_exiting(app)
        app.exit()
        assert is_exiting(app)


def test_no_other_module_uses_or_shadows_a_private_member():
    names = (each.name for each in pkgutil.walk_packages(tui.__path__, "smtui.tui."))
    for module in (import_module(name) for name in names if "textual_internals" not in name):
        text = inspect.getsource(module)
        assert not re.search(r"textual[\w.]*\._|\b(app|screen|driver)\._[a-z]", text), module
        for _, kind in inspect.getmembers(module, inspect.isclass):
            if issubclass(kind, DOMNode) and kind.__module__ == module.__name__:
                used = re.findall(r"(?:self\.|def )(_[a-z]\w*)", inspect.getsource(kind))
                assert private_members(kind).intersection(used) == set(), kind
