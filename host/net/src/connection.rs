//! One peer's byte stream, over any transport, and the frames that have come on it.

use std::cell::Cell;
use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use crate::frame::{Inbox, MAX_FRAME};
use crate::link::Link;
use crate::rti::Rti;
use crate::{Identity, Transport, websocket};

/// The largest frame from a peer that has not connected.
pub(crate) const GREETING_FRAME: usize = Inbox::USUAL;

pub(crate) trait Stream: AsyncRead + AsyncWrite + Unpin {
    /// Bytes that the transport holds until their message is whole.
    fn withheld(&self) -> usize {
        0
    }
}

impl Stream for TcpStream {}
impl Stream for TlsStream<TcpStream> {}

pub(crate) struct Connection {
    stream: Box<dyn Stream>,
    pub inbox: Inbox,
    unflushed: bool,
    /// This connection's part of `arriving`.
    charged: usize,
    arriving: Rc<Cell<usize>>,
    most_arriving: usize,
}

impl Connection {
    /// Does the transport's handshakes.
    pub async fn accept(
        socket: TcpStream,
        transport: Transport,
        identity: Option<Identity>,
        rti: &Rti,
    ) -> io::Result<Self> {
        socket.set_nodelay(true)?;
        let mut stream: Box<dyn Stream> = match identity.filter(|_| transport.is_encrypted()) {
            Some(identity) => Box::new(TlsAcceptor::from(identity.0).accept(socket).await?),
            None => Box::new(socket),
        };
        if matches!(transport, Transport::WebSocket | Transport::SecureWebSocket) {
            stream = Box::new(websocket::accept(stream, rti.has_password()).await?);
        }
        let (arriving, most_arriving) = (rti.arriving.clone(), rti.limits.arriving);
        Ok(Self { stream, inbox: Inbox::default(), unflushed: false, charged: 0, arriving, most_arriving })
    }

    /// Reads once into the inbox, where no frame may be larger than `limit`.
    pub fn poll_fill(&mut self, cx: &mut Context<'_>, limit: usize) -> Poll<io::Result<()>> {
        let mut space = ReadBuf::new(self.inbox.space());
        let polled = Pin::new(&mut self.stream).poll_read(cx, &mut space)?;
        let count = space.filled().len();
        self.inbox.filled(count);
        self.charge(limit)?;
        ready!(polled);
        Poll::Ready(if count == 0 { Err(io::Error::other("the peer closed the connection")) } else { Ok(()) })
    }

    fn charge(&mut self, limit: usize) -> io::Result<()> {
        let withheld = self.stream.withheld().saturating_sub(Inbox::USUAL);
        let large = self.inbox.size().saturating_sub(Inbox::USUAL) + withheld;
        let grew = large > self.charged;
        self.arriving.update(|total| total - self.charged + large);
        self.charged = large;
        if withheld > limit.min(MAX_FRAME) {
            Err(io::Error::other(format!("a message is larger than {limit} bytes")))
        } else if grew && self.arriving.get() > self.most_arriving {
            Err(io::Error::other("too many large frames are arriving at once"))
        } else {
            Ok(())
        }
    }

    /// Writes what the link has queued, in one system call if the socket takes it.
    pub fn poll_drain(&mut self, cx: &mut Context<'_>, link: &mut Link) -> Poll<io::Result<()>> {
        while !link.unwritten().is_empty() {
            match ready!(Pin::new(&mut self.stream).poll_write(cx, link.unwritten()))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                count => link.wrote(count),
            }
            self.unflushed = true;
        }
        if self.unflushed {
            ready!(Pin::new(&mut self.stream).poll_flush(cx))?;
            self.unflushed = false;
        }
        Poll::Ready(Ok(()))
    }

    /// Sends some last frames if the peer takes them soon, and closes.
    pub async fn close(mut self, last: &[u8]) {
        let farewell = async {
            self.stream.write_all(last).await?;
            self.stream.shutdown().await?;
            // Closing with input unread resets the connection, and the peer may then lose the last frames.
            loop {
                self.inbox = Inbox::default();
                poll_fn(|cx| self.poll_fill(cx, GREETING_FRAME)).await?;
            }
        };
        let _: Result<io::Result<()>, _> = tokio::time::timeout(Duration::from_secs(1), farewell).await;
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.arriving.update(|total| total - self.charged);
    }
}
