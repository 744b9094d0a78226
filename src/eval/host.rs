//! The world outside a model, which only the `IO` and `CSV` libraries reach.

use std::io;

/// Whoever runs a model decides what its input and output may touch. It answers
/// [`io::ErrorKind::Unsupported`] for a read or write that it will not make, but a real run might.
pub trait Host {
    fn print(&self, text: &str);

    /// The decoded text of a file, named as the model names it.
    fn read(&self, path: &str) -> io::Result<String>;

    fn write(&self, path: &str, text: &str, append: bool) -> io::Result<()>;
}

/// A host without files, which drops all output.
#[cfg(test)]
pub struct Silent;

#[cfg(test)]
impl Host for Silent {
    fn print(&self, _: &str) {}

    fn read(&self, _: &str) -> io::Result<String> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn write(&self, _: &str, _: &str, _: bool) -> io::Result<()> {
        Ok(())
    }
}
