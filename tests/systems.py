"""What tests need to know of the system that they run on."""

import ctypes
import sys

import pytest

IS_WINDOWS = sys.platform == "win32"
IS_WINE = IS_WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")

only_on_windows = pytest.mark.skipif(not IS_WINDOWS, reason="only Windows behaves so")

_NO_STORE = "Wine hangs when pyoxigraph closes a store on disk"
needs_a_store_on_disk = pytest.mark.skipif(IS_WINE, reason=_NO_STORE)


def require_a_store_on_disk(*_):
    if IS_WINE:
        pytest.skip(_NO_STORE)
