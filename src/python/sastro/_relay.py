"""The program that `sastro` starts for each slot. It joins its standard streams to the process that has the function.

It runs as a script, and imports little so that it starts fast. Its folder holds the file `address`.
"""

import os
import socket
import threading

CHUNK = 1 << 16


def connect() -> socket.socket:
    with open("address", encoding="ascii") as file:
        port, token = file.read().split()
    if int(port):
        link = socket.create_connection(("127.0.0.1", int(port)))
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    else:
        link = socket.socket(socket.AF_UNIX)
        link.connect("socket")
    link.sendall(f"{token}\n".encode())
    return link


def pass_replies(link: socket.socket) -> None:
    try:
        with open(1, "wb", closefd=False) as output:
            while replies := link.recv(CHUNK):
                output.write(replies)
                output.flush()
    except OSError:
        pass


def main() -> None:
    try:
        link = connect()
        threading.Thread(target=pass_replies, args=[link], daemon=True).start()
        while requests := os.read(0, CHUNK):
            link.sendall(requests)
    except OSError:
        # The caller is gone, and `sastro` is about to save the run. To exit now would count as a failed call.
        while os.read(0, CHUNK):
            pass
    os._exit(0)


if __name__ == "__main__":
    main()
