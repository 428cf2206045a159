"""Requests that these tests share."""

from tests.conftest import PASSWORD


def post(client, path, **data):
    return client.post(f"/api/v1/{path}", data, format="json")


def patch(client, path, **data):
    return client.patch(f"/api/v1/{path}", data, format="json")


def get(client, path):
    answer = client.get(f"/api/v1/{path}")
    assert answer.status_code == 200, answer.content
    return answer.json()


def ok(answer):
    assert answer.status_code in (200, 201, 202), answer.content
    return answer.json()


def issue(client, calibration_id):
    draft = ok(post(client, "certificates/", calibration=calibration_id))
    return post(client, f"certificates/{draft['id']}/issue/", password=PASSWORD)
