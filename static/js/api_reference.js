// Swagger UI on the API's schema. "Try it out" acts as the person who is signed in.
const page = document.getElementById("reference");

SwaggerUIBundle({
  domNode: page,
  url: page.dataset.schema,
  defaultModelRendering: "model",
  defaultModelsExpandDepth: -1,
  // Otherwise the schema's address is sent to swagger.io.
  validatorUrl: null,
  requestInterceptor(request) {
    if (request.method && request.method !== "GET") request.headers["X-CSRFToken"] = page.dataset.csrf;
    return request;
  },
});
