//! A real server in a scratch folder, its tenants, and federations for them to upload.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{Ran, Scratch, command, repository};

/// Waits for something that must come. The bound is only there so that a failure ends.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let since = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(since.elapsed() < Duration::from_secs(300), "it never happened that {what}");
        std::thread::sleep(since.elapsed().clamp(Duration::from_millis(20), Duration::from_millis(200)));
    }
}

pub static GUEST: LazyLock<Vec<u8>> =
    LazyLock::new(|| fs::read(repository("test-federates/tenant.wasm")).expect("`cargo xtask guests` has been run"));

pub fn fom() -> Vec<u8> {
    fs::read(repository("test-federates/tenant/Talk.xml")).unwrap()
}

/// A `[[federate]]` that runs the test guest in this mode. `more` has further keys.
pub fn federate(name: &str, mode: &str, more: &str) -> String {
    format!(
        "[[federate]]\nname = {name:?}\nwasm = 'tenant.wasm'\nargs = [{mode:?}, 'secret of {name}']\n\
         lookahead = 1\nconstrained = true\n{more}\n"
    )
}

/// Two federates that talk. `settings` go in `[federation]`.
pub fn talk(settings: &str) -> String {
    manifest(settings, &[federate("alice", "talk", ""), federate("bob", "talk", "")])
}

/// One that goes on until it is stopped, and takes hardly any processor time.
pub fn endless() -> String {
    talk("pace = 20")
}

pub fn manifest(settings: &str, federates: &[String]) -> String {
    format!("[federation]\nname = 'chatter'\nfom = ['Talk.xml']\n{settings}\n{}", federates.concat())
}

pub fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        // Set directly, because the builder refuses the names that some tests need.
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        builder.append(&header, *content).unwrap();
    }
    builder.into_inner().unwrap().finish().unwrap()
}

pub fn bundle(manifest: &str) -> Vec<u8> {
    archive(&[
        ("federation.toml", manifest.as_bytes()),
        ("Talk.xml", &fom()),
        ("tenant.wasm", &GUEST),
        ("out/.keep", b""),
    ])
}

/// The federation as a folder.
pub fn folder(manifest: &str) -> Scratch {
    let folder = Scratch::new();
    folder.write("federation.toml", manifest).write("Talk.xml", fom()).write("tenant.wasm", &*GUEST);
    folder
}

/// The digest that `wasmrti run` gives.
pub fn digest_alone(manifest: &str) -> Value {
    folder(manifest).wasmrti(["run", ".", "--json"]).exits(0).json()["digest"].clone()
}

pub struct Server {
    pub scratch: Scratch,
    flags: Vec<String>,
    process: Option<Child>,
    url: Arc<Mutex<String>>,
}

impl Server {
    pub fn start() -> Self {
        Self::start_in(Scratch::new(), &[])
    }

    /// The data folder is `data` in `scratch`.
    pub fn start_in(scratch: Scratch, flags: &[&str]) -> Self {
        let flags = flags.iter().map(|flag| flag.to_string()).collect();
        let mut server = Self { scratch, flags, process: None, url: Arc::default() };
        server.listen("127.0.0.1:0");
        server
    }

    /// Starts it again after `kill`.
    pub fn listen(&mut self, address: &str) {
        let log = File::options().create(true).append(true).open(self.scratch.path("log")).unwrap();
        let mut serve = command();
        serve
            .args(["serve", "--listen", address, "--data", "data"])
            .args(&self.flags)
            .current_dir(self.scratch.path(""));
        let process = self.process.insert(serve.stdout(Stdio::piped()).stderr(log).spawn().unwrap());
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("listening on ").unwrap_or_else(|| panic!("{}", self.log()));
        *self.url.lock().unwrap() = url.into();
    }

    /// As `kill -9` does.
    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.kill().unwrap();
            process.wait().unwrap();
        }
    }

    pub fn restart(&mut self) {
        self.kill();
        self.listen("127.0.0.1:0");
    }

    pub fn url(&self) -> String {
        self.url.lock().unwrap().clone()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.scratch.path("log")).unwrap()
    }

    /// The ids of its child processes.
    #[cfg(target_os = "linux")]
    pub fn children(&self) -> Vec<u32> {
        let parent = format!("\nPPid:\t{}\n", self.process.as_ref().unwrap().id());
        let ids = fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        ids.filter(|id| fs::read_to_string(format!("/proc/{id}/status")).is_ok_and(|status| status.contains(&parent)))
            .collect()
    }

    /// Runs `wasmrti tenant` on its data folder.
    pub fn manage(&self, words: &[&str]) -> Ran {
        self.scratch.wasmrti([&["tenant"], words, &["--data", "data"]].concat())
    }

    pub fn tenant(&self, name: &str, quotas: &[&str]) -> Tenant {
        let printed = self.manage(&[&["add", name], quotas].concat()).exits(0).stdout;
        self.with_token(Some(printed.strip_suffix('\n').unwrap()))
    }

    pub fn with_token(&self, token: Option<&str>) -> Tenant {
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).max_idle_connections(0);
        Tenant { agent: config.build().into(), url: self.url.clone(), token: token.map(String::from) }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            log.lines().filter(|line| !line.contains("\"INFO\"")).for_each(|line| eprintln!("server: {line}"));
        }
    }
}

#[derive(Clone)]
pub struct Tenant {
    agent: ureq::Agent,
    url: Arc<Mutex<String>>,
    pub token: Option<String>,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub body: Vec<u8>,
}

impl Answer {
    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.text());
        self
    }

    /// Asserts a refusal, and a part of its reason.
    #[track_caller]
    pub fn refused(self, status: u16, reason: &str) -> Value {
        let refusal = self.is(status).json();
        assert!(refusal["error"].as_str().unwrap().contains(reason), "no {reason:?} in {refusal}");
        refusal
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|error| panic!("{error}: {}", self.text()))
    }
}

pub struct Event {
    pub id: Option<String>,
    pub name: String,
    pub data: Value,
}

impl Tenant {
    fn request(&self, method: &str, path: &str) -> ureq::http::request::Builder {
        let request = ureq::http::Request::builder().method(method).uri(format!("{}{path}", self.url.lock().unwrap()));
        self.token.iter().fold(request, |request, token| request.header("authorization", format!("Bearer {token}")))
    }

    pub fn try_call(&self, method: &str, path: &str, body: impl ureq::AsSendBody) -> Result<Answer, ureq::Error> {
        let (head, mut body) = self.agent.run(self.request(method, path).body(body).unwrap())?.into_parts();
        Ok(Answer { status: head.status.as_u16(), headers: head.headers, body: body.with_config().read_to_vec()? })
    }

    pub fn call(&self, method: &str, path: &str, body: &[u8]) -> Answer {
        if body.is_empty() { self.try_call(method, path, ()) } else { self.try_call(method, path, body) }.unwrap()
    }

    pub fn get(&self, path: &str) -> Answer {
        self.call("GET", path, &[])
    }

    pub fn post(&self, path: &str) -> Answer {
        self.call("POST", path, &[])
    }

    pub fn upload(&self, bundle: &[u8]) -> Answer {
        self.call("POST", "/v1/exercises", bundle)
    }

    /// Returns the exercise's path.
    #[track_caller]
    pub fn submit(&self, manifest: &str) -> String {
        self.submit_with(manifest, "")
    }

    #[track_caller]
    pub fn submit_with(&self, manifest: &str, query: &str) -> String {
        let answer = self.call("POST", &format!("/v1/exercises{query}"), &bundle(manifest)).is(201);
        format!("/v1/exercises/{}", answer.json()["id"].as_str().unwrap())
    }

    #[track_caller]
    pub fn status(&self, exercise: &str) -> Value {
        self.get(exercise).is(200).json()
    }

    #[track_caller]
    pub fn until(&self, exercise: &str, reached: impl Fn(&Value) -> bool) -> Value {
        eventually("the exercise got there", || {
            let status = self.status(exercise);
            assert!(reached(&status) || status["state"] != "ended", "it ended early: {status:#}");
            reached(&status).then_some(status)
        })
    }

    #[track_caller]
    pub fn until_time(&self, exercise: &str, time: f64) -> Value {
        self.until(exercise, |status| status["progress"]["federates"][0]["time"].as_f64() >= Some(time))
    }

    #[track_caller]
    pub fn ended(&self, exercise: &str) -> Value {
        self.until(exercise, |status| status["state"] == "ended")
    }

    /// Ends when the server ends the stream.
    pub fn events(&self, exercise: &str, last_id: &str) -> impl Iterator<Item = Event> + use<> {
        let request = self.request("GET", &format!("{exercise}/events")).header("last-event-id", last_id);
        let response = self.agent.run(request.body(()).unwrap()).unwrap();
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        let (mut id, mut name) = (None, String::new());
        BufReader::new(response.into_body().into_reader()).lines().map_while(Result::ok).filter_map(move |line| {
            match line.split_once(": ")? {
                ("id", value) => id = Some(value.to_owned()),
                ("event", value) => name = value.to_owned(),
                (_, data) => return Some(Event { id: id.take(), name: name.clone(), data: data.parse().unwrap() }),
            }
            None
        })
    }

    /// `wasmrti submit` as this tenant, in `folder`.
    pub fn submit_command(&self, folder: &Scratch, arguments: &[&str]) -> Command {
        let mut submit = command();
        submit.current_dir(folder.path("")).env("WASMRTI_TOKEN", self.token.as_deref().unwrap_or_default());
        submit.args(["submit", "--server", &self.url.lock().unwrap()]).args(arguments);
        submit
    }
}

pub fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}
