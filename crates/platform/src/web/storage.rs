//! Changes the items that the show keeps in the browser's storage.

use std::{
    io,
    path::{Path, PathBuf},
};

use wasm_bindgen::JsValue;

use super::page::{self, Request};

/// The most that the recent figures may take. A browser gives a page about 5 MB in all, and stars matter more.
pub const ROOM_FOR_RECENT: usize = 512 << 10;

/// It changes whenever another tab changes an item.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp(u32);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        Self(page::changes(&path.to_string_lossy()))
    }
}

fn failure(cause: JsValue) -> io::Error {
    io::Error::other(cause.as_string().unwrap_or_default())
}

pub async fn replace(path: &Path, text: &str) -> io::Result<()> {
    page::store(&path.to_string_lossy(), text).await.map_err(failure)
}

/// Copies an item to a free key with this ending.
pub async fn copy_aside(path: &Path, ending: &str) -> io::Result<PathBuf> {
    let read = |path: &Path| page::read(&path.to_string_lossy());
    let numbered = (2..).map(|number| path.with_extension(format!("{number}.{ending}")));
    let mut names = std::iter::once(path.with_extension(ending)).chain(numbered);
    let aside = names.find(|name| read(name).is_none()).ok_or(io::ErrorKind::AlreadyExists)?;
    replace(&aside, &String::from_utf8_lossy(&read(path).unwrap_or_default())).await.map(|()| aside)
}

/// The right to change an item, which one tab has at a time. Taking it also reads the item afresh.
pub struct Lock<'a>(&'a Path);

impl<'a> Lock<'a> {
    pub async fn take(path: &'a Path) -> io::Result<Self> {
        page::lock(&path.to_string_lossy()).await.map(|()| Self(path)).map_err(failure)
    }

    pub async fn write(&self, text: &str) -> io::Result<()> {
        replace(self.0, text).await
    }

    pub async fn set_aside(&self, ending: &str) -> io::Result<PathBuf> {
        copy_aside(self.0, ending).await
    }
}

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        Request::Unlock(&self.0.to_string_lossy()).send();
    }
}
