"""A link opens one job, read-only, and nothing else."""

from urllib.parse import parse_qs, urlsplit

from support.daemon import Client, events_in, refusal
from support.database import assert_database_is_sound
from support.problems import endless, example1


def share(user, job_id, **headers):
    url = user.post(f"/v1/jobs/{job_id}/share", headers=headers).json()["url"]
    return url, parse_qs(urlsplit(url).query)["key"][0]


def test_a_link_reads_its_job_and_can_do_nothing_else(daemon):
    ann, guest = daemon.user("ann"), Client(daemon.url)
    job_id, other = (ann.submit(example1(), wait=60)["id"] for _ in range(2))
    url, key = share(ann, job_id)
    assert url == f"{daemon.url}/shared?key={key}"
    assert guest.get(f"/shared?key={key}&utm_source=mail").json() == ann.job(job_id)
    assert (ann.job(job_id)["shared"], ann.job(other)["shared"]) == (True, False)
    page = guest.get(f"/shared?key={key}", headers={"Accept": "text/html,*/*"})
    assert (page.status_code, page.content) == (200, guest.get("/").content)

    for tail in ("", "/progress", "/events", "/result", "/best", "/problem", "/fit"):
        path = f"/v1/jobs/{job_id}{tail}"
        assert guest.get(f"{path}?key={key}").content == ann.get(path).content
        refusal(guest.get(f"/v1/jobs/{other}{tail}?key={key}"), 404)
        refusal(guest.get(f"{path}?key="), 404)
    closed = [("DELETE", f"/v1/jobs/{job_id}{tail}") for tail in ("", "/share")]
    closed += [("POST", f"/v1/jobs/{job_id}/{verb}") for verb in ("cancel", "continue", "share")]
    closed += [("GET", "/v1/jobs"), ("GET", "/metrics"), ("POST", "/v1/validate")]
    for method, path in closed:
        refusal(guest.request(method, f"{path}?key={key}"), 401)
    refusal(Client(daemon.url, key).get(f"/v1/jobs/{job_id}"), 401)
    refusal(daemon.user("bob").post(f"/v1/jobs/{job_id}/share"), 404)

    daemon.stop()
    for file in (daemon.log_path, *daemon.data.iterdir()):
        assert key.encode() not in file.read_bytes()


def test_links_last_until_they_are_withdrawn_or_the_job_is_deleted(daemon):
    ann, guest = daemon.user("ann"), Client(daemon.url)
    job_id = ann.submit(endless())["id"]
    keys = [share(ann, job_id)[1] for _ in range(2)]
    daemon.restart()
    assert all(guest.get(f"/shared?key={key}").ok for key in keys)
    stream = guest.get(f"/v1/jobs/{job_id}/events?key={keys[0]}", stream=True)

    assert ann.delete(f"/v1/jobs/{job_id}/share").status_code == 204
    assert all(event["event"] == "progress" for event in events_in(stream))
    assert (ann.job(job_id)["state"], ann.job(job_id)["shared"]) == ("running", False)
    for key in keys:
        assert "withdrawn" in refusal(guest.get(f"/shared?key={key}"), 404)
    page = guest.get(f"/shared?key={keys[0]}", headers={"Accept": "text/html"})
    assert (page.status_code, page.content) == (404, guest.get("/").content)

    _, key = share(ann, job_id)
    ann.delete(f"/v1/jobs/{job_id}")
    refusal(guest.get(f"/shared?key={key}"), 404)
    refusal(ann.get("/shared"), 404)


def test_revoking_a_token_withdraws_the_links_that_it_made_and_those_to_its_jobs(start_daemon):
    daemon = start_daemon("--workers", 0)
    ann, bob, ops = daemon.user("ann"), daemon.user("bob"), daemon.user("ops", admin=True)
    anns, bobs, bobs_other = (user.submit(example1())["id"] for user in (ann, bob, bob))
    links = [(ann, anns), (ops, anns), (bob, bobs), (ops, bobs), (ops, bobs_other)]
    urls = [share(*link)[0] for link in links]

    def opening():
        return [Client(url).get("").ok for url in urls]

    assert opening() == [True] * 5
    daemon.command("token", "revoke", "ann")
    assert opening() == [False, False, True, True, True]
    daemon.command("token", "revoke", "ops")
    ann = daemon.user("ann")
    assert opening() == [False, False, True, False, False]
    assert Client(share(ann, anns)[0]).get("").ok
    daemon.stop()
    assert_database_is_sound(daemon.data / "ratiod.db")


def test_a_link_made_through_a_proxy_points_at_the_proxy(daemon):
    ann = daemon.user("ann")
    headers = {"Host": "lab.example.org", "X-Forwarded-Proto": "https"}
    url, key = share(ann, ann.submit(example1())["id"], **headers)
    assert url == f"https://lab.example.org/shared?key={key}"
