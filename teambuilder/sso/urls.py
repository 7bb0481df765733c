from django.urls import include, path

from teambuilder.sso import protocols, views

own = [
    path("", views.set_up, name="set_up"),
    path("staff/<int:pk>/untie/", views.untie, name="untie"),
    path("start/", protocols.start, name="start"),
    path("cas/", protocols.cas_callback, name="cas_callback"),
]
urlpatterns = [
    path("sso/", include((own, "sso"))),
    # allauth looks these up by name.
    path("sso/oidc/<slug:provider_id>/", protocols.openid_callback, name="openid_connect_callback"),
    path("sso/saml/<slug:organization_slug>/acs/", protocols.saml_receive, name="saml_acs"),
    path("sso/saml/<slug:organization_slug>/acs/finish/", protocols.saml_finish, name="saml_finish_acs"),
    path("sso/saml/<slug:organization_slug>/sls/", protocols.saml_sign_out, name="saml_sls"),
    path("sso/saml/<slug:organization_slug>/metadata/", protocols.saml_metadata, name="saml_metadata"),
]
