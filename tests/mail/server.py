"""A real SMTP server on loopback."""

import socket
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


class MailServer:
    """`replies` are given to the next recipients in turn; after them, everything is accepted."""

    def __init__(self):
        self.messages, self.replies, self.peers, self.on_message = [], [], set(), lambda: None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    def __enter__(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port)
        self.controller.start()
        return self

    def __exit__(self, *_error):
        self.controller.stop()

    async def handle_RCPT(self, _server, _session, envelope, address, _options):  # noqa: N802
        if self.replies:
            return self.replies.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, session, envelope):  # noqa: N802
        self.peers.add(session.peer)
        self.on_message()
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def text_to(self, address, subject):
        found = [m for m in self.messages if m["To"] == address and subject in m["Subject"]]
        return found[-1].get_content() if found else None
