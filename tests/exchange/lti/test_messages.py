import pytest

from quizdsp.exchange.lti.messages import role_among

LIS = "http://purl.imsglobal.org/vocab/lis/v2/"


@pytest.mark.parametrize(
    ("roles", "expected"),
    [
        (["membership#Learner", "institution/person#Instructor"], "student"),
        (["membership#Learner", "system/person#Administrator"], "student"),
        (["membership#Instructor", "institution/person#Student"], "instructor"),
        (["membership#Instructor", "membership/Instructor#TeachingAssistant"], "assistant"),
        (["membership/Instructor#Grader"], "assistant"),
        (["membership/Learner#NonCreditLearner"], "student"),
        (["institution/person#Administrator"], None),
        (["membership#Mentor", "membership#ContentDeveloper"], None),
        ([], None),
    ],
)
def test_only_roles_in_the_course_count(roles, expected):
    assert role_among([LIS + role for role in roles]) == expected


def test_simple_names_are_read_as_roles_in_the_course():
    assert (role_among(["Learner"]), role_among(["Instructor"])) == ("student", "instructor")
