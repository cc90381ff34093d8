//! Every member of a gzip stream. Unlike flate2's own reader, it lets zeros follow one, as `gzip` does for tapes and
//! block devices.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

type Input = Box<dyn BufRead + Send>;

pub(super) struct Members(GzDecoder<Input>);

impl Members {
    pub(super) fn new(input: Input) -> Self {
        Self(GzDecoder::new(input))
    }

    /// Returns false at the end of the input.
    fn start_next(&mut self) -> io::Result<bool> {
        let input = self.0.get_mut();
        while let zeros @ 1.. = input.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            input.consume(zeros);
        }
        if input.fill_buf()?.is_empty() {
            return Ok(false);
        }
        let input = std::mem::replace(input, Box::new(io::empty()));
        self.0.reset(input);
        Ok(true)
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.0.read(buffer)?;
            if read > 0 || buffer.is_empty() || !self.start_next()? {
                return Ok(read);
            }
        }
    }
}
