"""The image's health check: exits 0 if the server that the environment sets up is well."""

import os
import sys
from http.client import HTTPConnection, HTTPException

from dashboard.hosting.network import DEFAULT_PORT, LOOPBACK, Endpoint


def main() -> int:
    port = int(os.environ.get("AMAZON_PLANNER_PORT") or DEFAULT_PORT)
    endpoint = Endpoint(port=port, prefix=os.environ.get("AMAZON_PLANNER_PREFIX", ""))
    connection = HTTPConnection(LOOPBACK, port, timeout=8)
    try:
        connection.request("GET", f"{endpoint.prefix}/health")
        response = connection.getresponse()
        print(response.read().decode())
    except (OSError, HTTPException) as error:
        print(f"no answer on port {port}: {error}")
        return 1
    return 0 if response.status == 200 else 1


if __name__ == "__main__":
    sys.exit(main())
