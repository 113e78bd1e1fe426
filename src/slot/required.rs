//! Running the standard library's own body for a provided method over a slot.
//!
//! A slot forwards methods such as `write_all`, so that the implementation's override runs. Under a
//! layer it must not, since a stub of `write` has to see those bytes too. It then calls the method
//! on a [`Required`], which has only the trait's required methods.

use std::{fmt, io};

/// A slot with none of its overrides.
pub struct Required<'a, S>(pub &'a mut S);

impl<S: io::Write> io::Write for Required<'_, S> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.0.write(buf)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<S: io::Read> io::Read for Required<'_, S> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        self.0.read(buf)
    }
}

impl<S: io::BufRead> io::BufRead for Required<'_, S> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

impl<S: io::Seek> io::Seek for Required<'_, S> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl<S: fmt::Write> fmt::Write for Required<'_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write_str(text)
    }
}

impl<S: Iterator> Iterator for Required<'_, S> {
    type Item = S::Item;

    fn next(&mut self) -> Option<S::Item> {
        self.0.next()
    }
}
