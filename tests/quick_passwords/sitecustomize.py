"""Makes password hashing cheap in the installations that tests start, which have this folder on PYTHONPATH.

At its real strength, each account that a test makes and each sign-in would take half a second.
"""

from django.contrib.auth.hashers import PBKDF2PasswordHasher

PBKDF2PasswordHasher.iterations = 1_000
