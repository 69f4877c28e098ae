use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use serde::Serialize;
use tempfile::TempDir;
use tokio::sync::{mpsc, oneshot};
use zbus::{Connection, DynamicType, Message, MessageStream, OwnedObjectPath, OwnedVariant, Variant};

pub const NAME: &str = "io.segpanel1";
pub const ROOT: &str = "/io/segpanel1";
pub const KEY_SIGNALS: &[&str] = &["KeyPressed", "KeyReleased", "KeyGesture"];
const TEST_TIMEOUT: Duration = Duration::from_secs(60);

pub const FRONT: &str = "[panels.front]\nboard = 'led-and-key'\nclk = 27\ndio = 22\nstb = 17\n";
pub const CLOCK: &str = "[panels.clock]\nboard = 'clock-4'\nclk = 5\ndio = 6\n";
pub const SIGN: &str = "[panels.sign]\nboard = 'matrix-8x8'\nclk = 7\ndin = 8\n";
pub const TIMER: &str = "[panels.timer]\nchip = 'vk16d33'\ndigits = 6\n";

pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

pub fn options<const N: usize>(
    pairs: [(&'static str, Variant<'static>); N],
) -> HashMap<&'static str, Variant<'static>> {
    pairs.into()
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} not all in: {text}");
}

pub async fn until(what: &str, mut condition: impl AsyncFnMut() -> bool) {
    let start = Instant::now();
    while !condition().await {
        assert!(start.elapsed() < TEST_TIMEOUT, "never happened: {what}");
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

/// Killed when dropped.
pub struct Process(pub Child);

impl Process {
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub async fn exit(&mut self) -> ExitStatus {
        until("the process ends", async || self.0.try_wait().unwrap().is_some()).await;
        self.0.wait().unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A bus that lasts while the result is kept: dbus-daemon if this machine has it, and else a built-in one.
async fn start_bus(directory: &TempDir, address: &str) -> Box<dyn Send> {
    let config = directory.path().join("bus.conf");
    let policy = "<policy context='default'><allow send_destination='*'/><allow receive_sender='*'/><allow own='*'/></policy>";
    let limit = "<limit name='max_replies_per_connection'>200000</limit>";
    std::fs::write(&config, format!("<busconfig><listen>{address}</listen>{policy}{limit}</busconfig>"))
        .unwrap();
    let mut command = Command::new("dbus-daemon");
    command
        .args(["--nofork", "--print-address", "--config-file"])
        .arg(config)
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    if let Ok(mut child) = command.spawn() {
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        return Box::new(Process(child));
    }
    let ((started, listening), (keep, dropped), address) =
        (oneshot::channel(), oneshot::channel::<()>(), address.to_owned());
    std::thread::spawn(move || {
        zruntime::block_on(async {
            let mut bus = busd::bus::Bus::for_address(Some(&address)).await.unwrap();
            started.send(()).unwrap();
            tokio::select! { _ = bus.run() => {}, _ = dropped => {} }
        });
    });
    listening.await.unwrap();
    Box::new(keep)
}

/// A private bus, a configuration file and a runtime directory.
pub struct Rig {
    pub daemon: Option<Process>,
    _bus: Box<dyn Send>,
    address: String,
    directory: TempDir,
}

impl Rig {
    pub async fn idle(config: &str) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let address = format!("unix:path={}/bus", directory.path().display());
        let rig = Self { daemon: None, _bus: start_bus(&directory, &address).await, address, directory };
        rig.write("segpanel.toml", config);
        rig
    }

    pub async fn serving(config: &str) -> (Self, Client) {
        let mut rig = Self::idle(config).await;
        let client = rig.start(&[]).await;
        (rig, client)
    }

    /// Starts the daemon, killing any that is running.
    pub async fn start(&mut self, environment: &[(&str, &str)]) -> Client {
        self.daemon = None;
        let client = self.client().await;
        let is_up = async || client.ask_bus("NameHasOwner", NAME).await.body().deserialize::<bool>().unwrap();
        until("the name is free", async || !is_up().await).await;
        let log = std::fs::File::create(self.path("log")).unwrap();
        self.daemon =
            Some(Process(self.segpaneld().envs(environment.iter().copied()).stderr(log).spawn().unwrap()));
        until("the daemon is up", async || {
            assert!(self.daemon.as_mut().unwrap().0.try_wait().unwrap().is_none(), "{}", self.read("log"));
            is_up().await
        })
        .await;
        // The name comes before the panels are lit, and the first reply after.
        client.call(ROOT, "org.freedesktop.DBus.Peer.Ping", &()).await;
        client
    }

    /// Stops the daemon in good order, and starts it again.
    pub async fn restart(&mut self) -> Client {
        self.daemon.as_ref().unwrap().signal("TERM");
        assert!(self.daemon.as_mut().unwrap().exit().await.success());
        self.start(&[]).await
    }

    pub async fn client(&self) -> Client {
        let builder = zbus::connection::Builder::address(self.address.as_str()).method_timeout(TEST_TIMEOUT);
        Client(builder.build().await.unwrap())
    }

    pub fn segpaneld(&self) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_segpaneld"));
        command
            .args(["--simulate", "--config", "segpanel.toml"])
            .env("RUNTIME_DIRECTORY", self.directory.path());
        command
    }

    /// The status and the output of `segpaneld --check`.
    pub fn check(&self) -> (i32, String) {
        let mut command = self.segpaneld();
        command.arg("--check");
        run(command)
    }

    pub fn segpanel(&self, arguments: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_segpanel"));
        command.args(arguments.split(' '));
        command
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn command(&self, program: &str) -> Command {
        let runner = std::env::var("SEGPANEL_TEST_RUNNER").ok();
        let mut command = Command::new(runner.as_deref().unwrap_or(program));
        command.args(runner.map(|_| program)).arg("--session").current_dir(self.directory.path());
        command.env("DBUS_SESSION_BUS_ADDRESS", &self.address).env("DBUS_SYSTEM_BUS_ADDRESS", &self.address);
        command
            .env_remove("NOTIFY_SOCKET")
            .env_remove("WATCHDOG_USEC")
            .env_remove("WATCHDOG_PID")
            .stdin(Stdio::null());
        command
    }
}

/// The exit status, and all that was printed.
pub fn run(mut command: Command) -> (i32, String) {
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// An object is a panel's name or a path. A member is `Interface.Member`, with or without the prefix.
pub struct Client(pub Connection);

fn address<'a>(object: &str, member: &'a str) -> (String, String, &'a str) {
    let (interface, member) = member.rsplit_once('.').unwrap();
    let path = if object.starts_with('/') { object.to_owned() } else { format!("{ROOT}/panels/{object}") };
    (path, if interface.contains('.') { interface.to_owned() } else { format!("{NAME}.{interface}") }, member)
}

impl Client {
    /// An error is its name, a colon and its text.
    pub async fn try_call(
        &self,
        object: &str,
        member: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message, String> {
        let (path, interface, member) = address(object, member);
        self.0.call_method(Some(NAME), path, Some(interface), member, body).await.map_err(|error| match error
        {
            zbus::Error::MethodError(name, text, _) => format!("{name}: {}", text.unwrap_or_default()),
            other => other.to_string(),
        })
    }

    pub async fn call(&self, object: &str, member: &str, body: &(impl Serialize + DynamicType)) -> Message {
        self.try_call(object, member, body).await.unwrap()
    }

    pub async fn error(&self, object: &str, member: &str, body: &(impl Serialize + DynamicType)) -> String {
        self.try_call(object, member, body).await.expect_err(member)
    }

    /// Does not wait for the reply.
    pub async fn post(&self, object: &str, member: &str, body: &(impl Serialize + DynamicType)) {
        let (path, interface, member) = address(object, member);
        let call = Message::method_call(path, member).destination(NAME).interface(interface).build(body);
        self.0.send(&call.unwrap()).await.unwrap();
    }

    pub async fn get<T: TryFrom<OwnedVariant, Error: std::fmt::Debug>>(
        &self,
        object: &str,
        property: &str,
    ) -> T {
        let (_, interface, name) = address(object, property);
        let reply = self.call(object, "org.freedesktop.DBus.Properties.Get", &(interface, name)).await;
        reply.body().deserialize::<OwnedVariant>().unwrap().try_into().unwrap()
    }

    /// Gives the layer's path.
    pub async fn acquire(&self, panel: &str, priority: i32) -> String {
        let reply = self.call(panel, "Panel.AcquireLayer", &priority).await;
        reply.body().deserialize::<OwnedObjectPath>().unwrap().to_string()
    }

    /// What the chip model holds, without trailing zeros.
    pub async fn chip_ram(&self, panel: &str) -> Vec<u8> {
        let mut ram: Vec<u8> = self.get(panel, "Simulator.ChipRam").await;
        while ram.pop_if(|byte| *byte == 0).is_some() {}
        ram
    }

    pub async fn until_shown(&self, panel: &str, ram: &str) {
        until(ram, async || self.chip_ram(panel).await == hex(ram)).await;
    }

    /// The seconds on it, and whether it is paused.
    pub async fn timer(&self, panel: &str, field: &str) -> (f64, bool) {
        self.call(panel, "Display.GetTimer", &field).await.body().deserialize().unwrap()
    }

    pub async fn statistic(&self, panel: &str, name: &str) -> u64 {
        self.call(panel, "Panel.GetStatistics", &())
            .await
            .body()
            .deserialize::<HashMap<String, u64>>()
            .unwrap()[name]
    }

    /// The daemon's signals that have one of these names.
    pub async fn signals(&self, members: &'static [&str]) -> Signals {
        let (mut stream, (sender, receiver)) = (MessageStream::from(&self.0), mpsc::unbounded_channel());
        tokio::spawn(async move {
            while let Some(Ok(message)) = stream.next().await {
                if message.header().member().is_some_and(|member| members.contains(&member.as_str())) {
                    _ = sender.send(message);
                }
            }
        });
        self.ask_bus("AddMatch", &format!("type='signal',sender='{NAME}'")).await;
        Signals(receiver)
    }

    async fn ask_bus(&self, member: &str, argument: &str) -> Message {
        let bus = Some("org.freedesktop.DBus");
        self.0.call_method(bus, "/org/freedesktop/DBus", bus, member, &argument).await.unwrap()
    }
}

pub struct Signals(mpsc::UnboundedReceiver<Message>);

impl Signals {
    pub async fn next(&mut self) -> Message {
        tokio::time::timeout(TEST_TIMEOUT, self.0.recv()).await.expect("no signal came").unwrap()
    }

    /// `KeyPressed S1`, or for a gesture `click S1`.
    pub async fn next_key(&mut self) -> String {
        let message = self.next().await;
        let (header, body) = (message.header(), message.body());
        match body.deserialize::<(&str, &str, u64)>() {
            Ok((key, gesture, _)) => format!("{gesture} {key}"),
            Err(_) => {
                format!("{} {}", header.member().unwrap(), body.deserialize::<(&str, u64)>().unwrap().0)
            }
        }
    }
}
