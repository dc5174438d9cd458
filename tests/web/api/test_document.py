import re

import pytest


@pytest.mark.filterwarnings("error:Multiple schemas resolved to the name")
def test_every_reference_in_the_document_leads_somewhere(client, sqlite_only):
    response = client.get("/api/v1/openapi.json")
    named = set(re.findall(r'"#/components/(\w+)/([^"]+)"', response.text))
    assert {kind for kind, _ in named} >= {"schemas", "responses"}
    assert [name for kind, name in named if name not in response.json["components"][kind]] == []
