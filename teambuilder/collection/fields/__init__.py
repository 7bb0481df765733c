"""Typed fields on students: what their values may be, and the services that change them."""
