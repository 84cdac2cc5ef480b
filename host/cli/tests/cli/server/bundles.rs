use super::harness::*;

#[test]
fn a_bad_bundle_is_refused_at_upload_and_leaves_nothing() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let good = talk("until = 1");
    let changed = |from, to| bundle(&good.replacen(from, to, 1));
    let mounting = |host| bundle(&format!("{good}mounts = [{{ host = {host:?}, guest = '/m' }}]"));
    let outside = server.scratch.path("outside");
    let whole = bundle(&good);
    for (bundle, reason) in [
        (archive(&[("federation.toml", good.as_bytes()), ("../../../outside", b"x")]), "`..`"),
        (archive(&[(outside.to_str().unwrap(), b"x")]), "absolute"),
        (archive(&[("folder/federation.toml", good.as_bytes())]), "no federation.toml at its root"),
        (whole[..whole.len() / 2].to_vec(), "not a whole .tar.gz"),
        (good.clone().into_bytes(), "gzip"),
        (bundle(""), "no federate"),
        (bundle(&format!("{good}#{}", "-".repeat(1 << 20))), "larger than the limit"),
        (changed("lookahead", "lookahed"), "did you mean `lookahead`"),
        (changed("tenant.wasm", "../tenant.wasm"), "federation.toml:7: ../tenant.wasm is outside the bundle"),
        (changed("tenant.wasm", "out/../../tenant.wasm"), "outside the bundle"),
        (changed("tenant.wasm", "..\\tenant.wasm"), "outside the bundle"),
        (changed("tenant.wasm", "/seats/1.wasm"), "outside the bundle"),
        (changed("Talk.xml", "../*/*.xml"), "outside the bundle"),
        (changed("until = 1", "mim = '/mim.xml'"), "outside the bundle"),
        (mounting(".."), "outside the bundle"),
        (mounting(outside.to_str().unwrap()), "outside the bundle"),
        (mounting("absent"), "absent is not in the bundle"),
        (changed("tenant.wasm", "absent.wasm"), "absent.wasm is not in the bundle"),
        (changed("tenant.wasm", "Talk.xml"), "not WebAssembly"),
        (changed("wasm = 'tenant.wasm'", "external = true"), "over the network"),
        (changed("\"alice\"", "\"bob\""), "used twice"),
        (
            archive(&[("federation.toml", good.as_bytes()), ("Talk.xml", b""), ("tenant.wasm", b"\x7fELF")]),
            "not WebAssembly",
        ),
    ] {
        tenant.upload(&bundle).refused(400, reason);
    }
    assert!(!outside.exists());
    for folder in ["data/exercises", "data/scratch"] {
        assert_eq!(server.scratch.path(folder).read_dir().unwrap().count(), 0, "{folder}");
    }
    assert_eq!(tenant.get("/v1/tenant").json()["usage"]["storage"], 0);
}

#[test]
fn a_fault_that_only_loading_finds_ends_the_exercise_as_bad_input() {
    let server = Server::start();
    let tenant = server.tenant("blue", &[]);
    let manifest = talk("until = 1");
    for (fom, wasm, culprit) in [(&b"<objectModel"[..], &GUEST[..], "Talk.xml"), (&fom(), &GUEST[..999], "tenant.wasm")]
    {
        let bundle = archive(&[("federation.toml", manifest.as_bytes()), ("Talk.xml", fom), ("tenant.wasm", wasm)]);
        let status = tenant.ended(tenant.upload(&bundle).is(201).headers["location"].to_str().unwrap());
        assert_eq!((&status["exit_code"], &status["summary"]["outcome"]), (&2.into(), &"failed".into()));
        let error = status["error"].as_str().unwrap();
        assert!(error.contains(culprit) && !error.contains("scratch"), "{error}");
    }
}
