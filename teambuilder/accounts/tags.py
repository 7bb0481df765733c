"""Template filters that say what a person may do, so that pages offer only that."""

from django import template

from teambuilder.accounts import ownership

register = template.Library()
register.filter("can_make_cohorts", ownership.can_make_cohorts)
register.filter("manages", ownership.manages)
