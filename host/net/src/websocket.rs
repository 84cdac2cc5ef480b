//! WebSocket as a byte stream: binary messages in, and one frame in each message out.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_util::{SinkExt, StreamExt};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::server::{Callback, ErrorResponse, Request, Response};
use tokio_tungstenite::tungstenite::http::StatusCode;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Bytes, Message};

use crate::connection::Stream;
use crate::frame::{Frame, MAX_FRAME};

pub(crate) struct WebSocket {
    messages: WebSocketStream<Counted>,
    unread: Bytes,
}

/// Any page in a browser can reach loopback, so without a password no page is let in.
struct OriginCheck {
    has_password: bool,
}

impl Callback for OriginCheck {
    fn on_request(self, request: &Request, response: Response) -> Result<Response, ErrorResponse> {
        if self.has_password || !request.headers().contains_key("origin") {
            return Ok(response);
        }
        let mut refusal = ErrorResponse::new(Some("a web page may connect only to an RTI with a password\n".into()));
        *refusal.status_mut() = StatusCode::FORBIDDEN;
        Err(refusal)
    }
}

pub(crate) async fn accept(stream: Box<dyn Stream>, has_password: bool) -> io::Result<WebSocket> {
    let config = WebSocketConfig::default()
        .read_buffer_size(16 << 10)
        // Bounds the pongs for a peer that pings and never reads.
        .max_write_buffer_size(MAX_FRAME)
        .max_message_size(Some(MAX_FRAME))
        .max_frame_size(Some(MAX_FRAME));
    let (stream, check) = (Counted { stream, count: 0 }, OriginCheck { has_password });
    let messages = tokio_tungstenite::accept_hdr_async_with_config(stream, check, Some(config)).await;
    Ok(WebSocket { messages: messages.map_err(io::Error::other)?, unread: Bytes::new() })
}

impl Stream for WebSocket {
    fn withheld(&self) -> usize {
        self.messages.get_ref().count
    }
}

impl AsyncRead for WebSocket {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        while self.unread.is_empty() {
            match ready!(self.messages.poll_next_unpin(cx)).transpose().map_err(io::Error::other)? {
                Some(Message::Binary(bytes)) => (self.unread, self.messages.get_mut().count) = (bytes, 0),
                Some(Message::Text(_)) => return Poll::Ready(Err(io::Error::other("a message is text, not binary"))),
                Some(Message::Close(_)) | None => break,
                Some(_) => {}
            }
        }
        let count = self.unread.len().min(buf.remaining());
        buf.put_slice(&self.unread.split_to(count));
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for WebSocket {
    /// Takes one whole frame at a time. They reach the socket together, at the flush.
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> Poll<io::Result<usize>> {
        ready!(self.messages.poll_ready_unpin(cx)).map_err(io::Error::other)?;
        let size = Frame::parse(buf, usize::MAX).ok().flatten().map_or(buf.len(), |frame| frame.size());
        let sent = self.messages.start_send_unpin(Message::Binary(Bytes::copy_from_slice(&buf[..size])));
        Poll::Ready(sent.map(|()| size).map_err(io::Error::other))
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.messages.poll_flush_unpin(cx).map_err(io::Error::other)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.messages.poll_close_unpin(cx).map_err(io::Error::other)
    }
}

/// Counts what has been read since the last binary message, which the library keeps out of sight.
struct Counted {
    stream: Box<dyn Stream>,
    count: usize,
}

impl AsyncRead for Counted {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let before = buf.filled().len();
        let polled = Pin::new(&mut self.stream).poll_read(cx, buf);
        self.count += buf.filled().len() - before;
        polled
    }
}

impl AsyncWrite for Counted {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, buf)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
