from django.urls import path

from teambuilder.accounts.views import first_admin, languages, links, staff

app_name = "accounts"
urlpatterns = [
    path("setup/", first_admin.setup, name="setup"),
    path("language/", languages.choose_language, name="language"),
    path("staff/", staff.staff_list, name="staff"),
    path("staff/invite/", staff.invite, name="invite"),
    path("staff/try-mail/", staff.try_mail, name="try_mail"),
    path("staff/<int:pk>/", staff.edit, name="member"),
    path("staff/<int:pk>/password-link/", staff.password_link, name="password_link"),
    path("staff/<int:pk>/two-factor-off/", staff.two_factor_off, name="two_factor_off"),
    path("accounts/links/<int:pk>/", links.cohort_links, name="cohort_links"),
    path("accounts/links/<int:pk>/withdraw/", links.withdraw, name="withdraw_links"),
    path("accounts/links/student/<int:pk>/", links.student_link, name="student_link"),
    path("my/link/<slug:token>/", links.enter, name="enter"),
]
