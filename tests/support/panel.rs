//! A stand-in for a desktop's panel. It accepts a tray icon, and then uses it as a panel does.

use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use futures_util::StreamExt;
use serde_json::Value;
use tokio::sync::oneshot;
use zbus::{MessageStream, connection};

use super::wait_for;

const ITEM: [&str; 2] = ["/StatusNotifierItem", "org.kde.StatusNotifierItem"];
const MENU: [&str; 2] = ["/MenuBar", "com.canonical.dbusmenu"];

pub struct Panel {
    /// The bus name of the icon that registered.
    item: String,
    address: String,
    watcher: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

#[derive(Debug)]
pub struct Entry {
    id: i64,
    pub label: String,
    pub is_ticked: bool,
}

impl Panel {
    /// Returns once an icon has registered.
    pub fn start(address: &str) -> Self {
        let ((registered, items), (stop, stopped)) = (mpsc::channel(), oneshot::channel());
        let builder = connection::Builder::address(address);
        let watch = async move {
            let bus = builder.build().await.unwrap();
            let mut calls = MessageStream::from(&bus);
            bus.request_name("org.kde.StatusNotifierWatcher")
                .await
                .unwrap();
            while let Some(Ok(call)) = calls.next().await {
                let header = call.header();
                if header
                    .member()
                    .is_some_and(|it| it == "RegisterStatusNotifierItem")
                {
                    bus.reply(&header, &()).await.unwrap();
                    // An applet that starts together with the panel may register twice.
                    let item = call.body().deserialize::<String>().unwrap();
                    registered.send(item).ok();
                }
            }
        };
        let thread = thread::spawn(move || {
            let mut runtime = tokio::runtime::Builder::new_current_thread();
            let runtime = runtime.enable_all().build().unwrap();
            runtime.block_on(async {
                tokio::select! { () = watch => {}, _ = stopped => {} }
            });
        });
        let item = items.recv_timeout(Duration::from_secs(60));
        Self {
            item: item.expect("an icon should register"),
            address: address.to_owned(),
            watcher: Some((stop, thread)),
        }
    }

    pub fn tooltip(&self) -> String {
        self.get("ToolTip")[3].as_str().unwrap().to_owned()
    }

    /// The pixels of the smallest icon, each as alpha, red, green and blue.
    pub fn icon(&self) -> Vec<u8> {
        serde_json::from_value(self.get("IconPixmap")[0][2].clone()).unwrap()
    }

    pub fn click(&self) {
        self.call(ITEM, &["Activate", "ii", "0", "0"]);
    }

    pub fn wheel(&self, delta: i32) {
        self.call(ITEM, &["Scroll", "is", &delta.to_string(), "vertical"]);
    }

    /// Opens the menu, and lists its entries and those of its submenus.
    pub fn menu(&self) -> Vec<Entry> {
        fn list(node: &Value, entries: &mut Vec<Entry>) {
            entries.extend(node[1]["label"]["data"].as_str().map(|label| Entry {
                id: node[0].as_i64().unwrap(),
                label: label.to_owned(),
                is_ticked: node[1]["toggle-state"]["data"] == 1,
            }));
            for child in node[2].as_array().unwrap() {
                list(&child["data"], entries);
            }
        }
        self.call(MENU, &["AboutToShow", "i", "0"]);
        let mut entries = Vec::new();
        list(
            &self.call(MENU, &["GetLayout", "iias", "0", "-1", "0"])[1],
            &mut entries,
        );
        entries
    }

    pub fn ticked(&self) -> Vec<String> {
        let ticked = self.menu().into_iter().filter(|entry| entry.is_ticked);
        ticked.map(|entry| entry.label).collect()
    }

    #[track_caller]
    pub fn choose(&self, label: &str) {
        let entry = wait_for(label, || {
            self.menu().into_iter().find(|it| it.label == label)
        });
        let event = [
            "Event",
            "isvu",
            &entry.id.to_string(),
            "clicked",
            "i",
            "0",
            "0",
        ];
        self.call(MENU, &event);
    }

    fn get(&self, property: &str) -> Value {
        self.busctl(&["get-property", &self.item, ITEM[0], ITEM[1], property])
    }

    fn call(&self, object: [&str; 2], words: &[&str]) -> Value {
        self.busctl(&[&["call", &self.item], &object[..], words].concat())
    }

    /// `null` if the call fails.
    fn busctl(&self, words: &[&str]) -> Value {
        let mut command = std::process::Command::new("busctl");
        command
            .args(["--json=short", "--address", &self.address, "--"])
            .args(words);
        let answer = command.output().unwrap().stdout;
        serde_json::from_slice::<Value>(&answer).unwrap_or_default()["data"].clone()
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.watcher.take() {
            drop(stop);
            thread.join().unwrap();
        }
    }
}
