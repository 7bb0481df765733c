from django.urls import path

from teambuilder.accounts import first_admin, link_pages, staff_pages

app_name = "accounts"
urlpatterns = [
    path("setup/", first_admin.setup, name="setup"),
    path("staff/", staff_pages.staff_list, name="staff"),
    path("staff/invite/", staff_pages.invite, name="invite"),
    path("staff/try-mail/", staff_pages.try_mail, name="try_mail"),
    path("staff/<int:pk>/", staff_pages.edit, name="member"),
    path("staff/<int:pk>/password-link/", staff_pages.password_link, name="password_link"),
    path("staff/<int:pk>/two-factor-off/", staff_pages.two_factor_off, name="two_factor_off"),
    path("accounts/links/<int:pk>/", link_pages.cohort_links, name="cohort_links"),
    path("accounts/links/<int:pk>/withdraw/", link_pages.withdraw, name="withdraw_links"),
    path("accounts/links/student/<int:pk>/", link_pages.student_link, name="student_link"),
    path("my/link/<slug:token>/", link_pages.enter, name="enter"),
]
