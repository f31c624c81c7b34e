"""Calls the HTTP API of the emulator that `exec` has started."""
import json
import os
import urllib.error
import urllib.request

WITHOUT_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def api(path, body=None):
    """GET, or POST if there is a body. A refusal or a time-out fails the test, in the emulator's words."""
    data = None if body is None else json.dumps(body).encode()
    try:
        with WITHOUT_PROXY.open(f"{os.environ['ARDRONE_EMULATOR_URL']}/api/{path}", data) as response:
            return json.load(response)
    except urllib.error.HTTPError as refusal:
        raise AssertionError(json.load(refusal)["error"]) from None
