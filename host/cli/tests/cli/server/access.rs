use super::harness::*;

/// Every operation in the OpenAPI document, as its method and path.
fn operations(document: &serde_json::Value) -> Vec<(String, String)> {
    let paths = document["paths"].as_object().unwrap().iter();
    paths
        .flat_map(|(path, item)| item.as_object().unwrap().keys().map(|method| (method.to_uppercase(), path.clone())))
        .collect()
}

#[test]
fn every_route_refuses_no_token_a_wrong_one_and_another_tenants() {
    let server = Server::start();
    let [owner, guest, stranger] = ["owner", "guest", "stranger"].map(|name| server.tenant(name, &[]));
    let [queued, running, ended] =
        [endless(), endless(), talk("until = 3")].map(|it| owner.submit_with(&it, "?seat=bob=guest"));
    for exercise in [&running, &ended] {
        guest.call("PUT", &format!("{exercise}/seats/bob"), &GUEST).is(204);
    }
    owner.until_time(&running, 1.0);
    owner.ended(&ended);

    let nobody = server.with_token(None);
    let token = owner.token.clone().unwrap();
    let wrong =
        ["", "wrong", &token[..token.len() - 1], &token.to_uppercase()].map(|token| server.with_token(Some(token)));
    let document = nobody.get("/openapi.json").is(200).json();
    let (guarded, open): (Vec<_>, Vec<_>) =
        operations(&document).into_iter().partition(|(_, path)| path.starts_with("/v1/"));
    assert_eq!(open.iter().map(|(_, path)| path).collect::<Vec<_>>(), ["/healthz", "/metrics", "/openapi.json"]);
    assert_eq!(guarded.len(), 19);

    for (method, pattern) in guarded {
        let operation = &document["paths"][&pattern][method.to_lowercase()];
        assert!(operation["security"].is_array(), "{method} {pattern}");
        let call = |tenant: &Tenant, exercise: &str| {
            let path = pattern.replace("/v1/exercises/{id}", exercise).replace("{seat}", "bob");
            let answer = tenant.call(&method, &path, if method == "PUT" { &GUEST } else { &[] });
            assert!(operation["responses"][answer.status.to_string()].is_object(), "{method} {path}: {answer:?}");
            answer
        };
        for exercise in [&queued, &running, &ended] {
            for tenant in wrong.iter().chain([&nobody]) {
                assert_eq!(call(tenant, exercise).is(401).headers["www-authenticate"], "Bearer");
            }
            if !pattern.contains("{id}") {
                assert!(!call(&stranger, exercise).text().contains(exercise.rsplit('/').next().unwrap()));
                continue;
            }
            // Nothing tells another tenant's exercise from one that does not exist.
            assert_eq!(call(&stranger, exercise).is(404).body, call(&stranger, "/v1/exercises/0123").is(404).body);
            if pattern.contains("{seat}") {
                call(&owner, exercise).is(404);
            } else if !(method == "GET" && ["{id}", "events", "logs"].iter().any(|end| pattern.ends_with(end))) {
                call(&guest, exercise).is(403);
            }
        }
    }
    let states = [&queued, &running, &ended].map(|exercise| owner.status(exercise)["state"].clone());
    assert_eq!(states, ["queued", "running", "ended"]);
    assert_eq!(owner.status(&queued)["seats"][0]["filled"], false);
}

#[test]
fn the_openapi_document_defines_what_it_refers_to_and_every_field_of_a_status() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let answer = tenant.get("/openapi.json").is(200);
    let schemas = &answer.json()["components"]["schemas"];
    for reference in answer.text().split("#/components/schemas/").skip(1) {
        let name = reference.split('"').next().unwrap();
        assert!(schemas[name].is_object(), "{name}");
    }
    for field in tenant.ended(&tenant.submit(&talk("until = 1"))).as_object().unwrap().keys() {
        assert!(schemas["Exercise"]["properties"][field].is_object(), "{field}");
    }
}

#[test]
fn every_refusal_is_json() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    tenant.get("/v2/exercises").refused(404, "no such route");
    tenant.get("/v1/exercises/%ff").refused(404, "no such exercise");
    tenant.get("/v1/exercises/..%2F..%2Fwasmrti.db/logs").refused(404, "no such exercise");
    tenant.get("/v1/exercises?limit=many").refused(400, "limit");
    tenant.call("PUT", "/v1/exercises", b"-").refused(405, "method not allowed");
}

#[test]
fn a_rotated_token_stops_working_even_in_an_open_stream() {
    let server = Server::start();
    let old = server.tenant("blue", &[]);
    let exercise = old.submit(&endless());
    let mut events = old.events(&exercise, "");
    events.next().unwrap();
    let new = server.with_token(Some(server.manage(&["rotate", "blue"]).exits(0).stdout.trim()));
    assert!(events.all(|event| event.name != "end"));
    old.get(&exercise).is(401);
    assert_ne!(new.status(&exercise)["state"], "ended");
}
