from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import JavaScriptCatalog

urlpatterns = [
    path("", include("teambuilder.portal.urls")),
    path("", include("teambuilder.accounts.urls")),
    path("", include("teambuilder.collection.urls")),
    path("", include("teambuilder.importing.urls")),
    path("", include("teambuilder.analysis.urls")),
    path("", include("teambuilder.attributes.urls")),
    path("", include("teambuilder.starters.urls")),
    path("", include("teambuilder.teams.urls")),
    path("", include("teambuilder.evaluations.urls")),
    path("", include("teambuilder.season.urls")),
    path("", include("teambuilder.surveys.urls")),
    path("", include("teambuilder.sso.urls")),
    path("", include("teambuilder.lti.urls")),
    path("", include("teambuilder.privacy.urls")),
    path("", include("teambuilder.api.urls")),
    path("", include("teambuilder.operations.urls")),
    path("accounts/", include("teambuilder.accounts.sign_in_urls")),
    path(
        "translations.js", login_not_required(JavaScriptCatalog.as_view(packages=["teambuilder.web"])), name="catalog"
    ),
]
