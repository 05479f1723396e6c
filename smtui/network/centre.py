"""One data centre: a single connection, and what each of its replies means.

ObsPy's client is not used for the requests, since it drops Retry-After, reads a reply of any size
whole, and cannot be cancelled.
"""

import re
import time
from collections.abc import Callable, Mapping
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import urljoin

from smtui import __version__
from smtui.errors import DataError, missing_extra
from smtui.text.display import printable

Parsed = TypeVar("Parsed")

TRIES = 4
FIRST_WAIT = 1.0  # s, doubled after each try
TIMEOUT = 90.0  # s of silence
LONGEST_WAIT = 120.0  # s: a centre that asks for more is left for another day
MOST_BYTES = 250_000_000  # in one reply

_REDIRECTS = 4
_CHUNK = 65536
_POLL = 0.1  # s
_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b", re.I)


class Restricted(DataError):
    """The centre has the data, and will not give them to us."""


class TooLarge(DataError):
    """The request has to be made in parts."""


class Unavailable(DataError):
    """The centre is busy or out of reach, or its reply broke off. Another try may do."""

    wait: float | None = None  # s, where it says how long


class Centre:
    """`alive` is called often, and may raise `Cancelled`."""

    def __init__(self, name: str, url: str, alive: Callable[[], None]) -> None:
        try:
            import requests
        except ImportError as error:
            raise missing_extra("seed", "Fetching") from error
        self.name = name
        self._url = url
        self._alive = alive
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"smtui/{__version__}"

    def close(self) -> None:
        self._session.close()

    def ask(
        self, service: str, query: Mapping[str, str] | str, parse: Callable[[bytes], Parsed]
    ) -> Parsed | None:
        """GET with parameters, or POST with text. None means that there are no data.

        A reply of no stated length can be cut unseen, so one that `parse` refuses is asked again.
        """
        for tried in range(1, TRIES + 1):
            try:
                body = self._once(service, query)
                return self._parsed(body, parse) if body else None
            except Unavailable as error:
                fault, wait = str(error), error.wait
            if wait is not None and wait > LONGEST_WAIT:
                raise Unavailable(f"{fault}, and asks for a wait of {wait / 60:,.0f} minutes")
            if tried < TRIES:
                self._pause(FIRST_WAIT * 2 ** (tried - 1) if wait is None else wait)
        raise Unavailable(f"{fault}, in {TRIES} tries")

    def _parsed(self, body: bytes, parse: Callable[[bytes], Parsed]) -> Parsed:
        try:
            return parse(body)
        except DataError:
            raise Unavailable(f"{self.name} sent a reply that is cut short or damaged") from None

    def _once(self, service: str, query: Mapping[str, str] | str) -> bytes:
        import requests

        url = f"{self._url}/fdsnws/{service}/1/query"
        params, text = (None, query.encode()) if isinstance(query, str) else (query, None)
        try:
            # Redirects are followed here, because a library turns a POST into a GET.
            for _ in range(_REDIRECTS):
                self._alive()
                with self._session.request(
                    "POST" if text else "GET",
                    url,
                    params=params,
                    data=text,
                    headers={"Content-Type": "text/plain"} if text else None,
                    timeout=TIMEOUT,
                    stream=True,
                    allow_redirects=False,
                ) as reply:
                    if not reply.is_redirect:
                        return self._body(service, reply)
                    url = urljoin(url, reply.headers["Location"])
                    params = None if "?" in url else params
        except requests.exceptions.SSLError:
            fault = (
                "could not make a trusted connection. Check the address and this machine's clock"
            )
            raise DataError(f"{self.name} {fault}") from None
        except ValueError:
            raise DataError(f"{self.name} leads to an address that cannot be used") from None
        except requests.RequestException as error:
            raise Unavailable(f"{self.name} {_trouble(error)}") from None
        raise DataError(f"{self.name} keeps sending the request elsewhere. Check the address")

    def _body(self, service: str, reply: Any) -> bytes:
        status, body = reply.status_code, bytearray()
        for chunk in reply.iter_content(_CHUNK):
            self._alive()
            body += chunk
            if status != 200 and len(body) >= _CHUNK:
                break
            if len(body) > MOST_BYTES:
                raise TooLarge(f"{self.name} sent over the limit of {MOST_BYTES // 10**6} MB")
        if status == 200 and _PAGE.match(body[:1000]):
            raise DataError(
                f"{self.name} sent a web page (HTML), not data, from its {service} service. "
                "Check the address, and that this network needs no login"
            )
        if status in (200, 204, 404):
            return bytes(body) if status == 200 else b""
        raise self._refusal(status, bytes(body), reply.headers.get("Retry-After", ""))

    def _refusal(self, status: int, body: bytes, retry_after: str) -> DataError:
        if status in (401, 403):
            return Restricted(f"{self.name} keeps this restricted (HTTP {status})")
        if status in (413, 414):
            return TooLarge(f"{self.name} finds the request too large (HTTP {status})")
        if status in (408, 429) or status >= 500:
            error = Unavailable(f"{self.name} is busy or at fault (HTTP {status})")
            error.wait = _seconds(retry_after)
            return error
        words = re.sub(r"<[^<>]*>", " ", body[:4000].decode(errors="replace")).split()
        said = printable(" ".join(words))[:400] or "it gives no reason"
        return DataError(f"{self.name} refused the request (HTTP {status}): {said}")

    def _pause(self, seconds: float) -> None:
        due = time.monotonic() + seconds
        while (left := due - time.monotonic()) > 0:
            self._alive()
            time.sleep(min(left, _POLL))


def _trouble(error: Exception) -> str:
    text = str(error).lower()
    if "timed out" in text:
        return f"did not answer within {TIMEOUT:g} s"
    return "could not be reached" if "max retries" in text else "broke off its reply"


def _seconds(retry_after: str) -> float | None:
    """The header holds a number of seconds, or a date."""
    if re.fullmatch(r"\s*\d{1,9}(\.\d*)?\s*", retry_after):
        return float(retry_after)
    try:
        return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)
    except (ValueError, OverflowError):
        return None
