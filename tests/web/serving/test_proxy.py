import pytest

from quizdsp.web.serving.proxy import Proxy, ProxyError

pytestmark = pytest.mark.usefixtures("sqlite_only")


def seen_behind(proxy, **environ):
    usual = {"REMOTE_ADDR": "127.0.0.1", "wsgi.url_scheme": "http", "HTTP_HOST": "inner:8000"}
    return proxy.wrap(lambda seen, _: seen)(usual | environ, None)


@pytest.mark.parametrize(
    ("peer", "forwarded", "address"),
    [
        ("127.0.0.1", "203.0.113.7", "203.0.113.7"),
        ("127.0.0.1", "198.51.100.1, 203.0.113.7", "203.0.113.7"),
        ("127.0.0.1", "198.51.100.1, 203.0.113.7, 10.0.0.9", "203.0.113.7"),
        ("::ffff:127.0.0.1", "203.0.113.7:50123", "203.0.113.7"),
        ("127.0.0.1", "[2001:DB8::1]:443", "2001:db8::1"),
        ("127.0.0.1", "203.0.113.7, unknown", "127.0.0.1"),
        ("127.0.0.1", "", "127.0.0.1"),
        ("198.51.100.1", "203.0.113.7", "198.51.100.1"),
    ],
)
def test_the_visitor_is_the_nearest_address_that_is_no_proxy(peer, forwarded, address):
    proxy = Proxy(trusted=["127.0.0.1,", "10.0.0.0/24"])
    seen = seen_behind(
        proxy, REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded, HTTP_X_FORWARDED_PROTO="https"
    )
    assert seen["REMOTE_ADDR"] == address
    assert seen["wsgi.url_scheme"] == ("http" if peer == "198.51.100.1" else "https")


@pytest.mark.parametrize(
    ("path", "inner"), [("/quiz/login", "/login"), ("/login", "/login"), ("/quizzes", "/quizzes")]
)
def test_a_public_path_may_be_passed_on_or_stripped(path, inner):
    seen = seen_behind(Proxy("https://Example.org/quiz/"), PATH_INFO=path)
    assert (seen["HTTP_HOST"], seen["SCRIPT_NAME"], seen["PATH_INFO"]) == ("example.org", "/quiz", inner)


@pytest.mark.parametrize(
    "url",
    [
        "example.org",
        "ftp://example.org",
        "https://",
        "https://a:b@c",
        "https://a:x",
        "https://a/?b",
        "https://a b",
    ],
)
def test_an_unusable_public_url_is_explained(url):
    with pytest.raises(ProxyError, match="must look like"):
        Proxy(url)


def test_a_proxy_is_named_by_its_address():
    with pytest.raises(ProxyError, match="not 'localhost'"):
        Proxy(trusted=["localhost"])


@pytest.mark.parametrize("public_url", [None, "https://quiz.example.org"])
def test_every_cookie_is_secure_exactly_when_the_site_is(app, client, public_url):
    app.wsgi_app = Proxy(public_url).wrap(app.wsgi_app)
    form = {"template": "signals/convolution-dt"}
    response = client.post("/practice/one", data=form, headers={"X-Forwarded-Proto": "https"})
    cookies = {cookie.partition("=")[0]: cookie for cookie in response.headers.getlist("Set-Cookie")}
    assert cookies.keys() == {"quizdsp_session", "quizdsp_guest"}
    assert all(("Secure" in text) == bool(public_url) and "HttpOnly" in text for text in cookies.values())
    assert response.headers.get("Strict-Transport-Security") == (public_url and "max-age=31536000")


def test_links_name_the_public_url_whatever_host_a_request_claims(app, client, build):
    app.wsgi_app = Proxy("https://example.org/quiz").wrap(app.wsgi_app)
    client.log_in(build.user(is_admin=True))
    page = client.post(f"/quiz/admin/people/{build.user().id}/link").text
    assert "https://example.org/quiz/welcome/" in page
    assert 'href="/quiz/static/' in page
