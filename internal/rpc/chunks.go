package rpc

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// Several contents of unknown size share a stream as chunks: a length of four bytes, and so many
// bytes. An empty chunk ends a content.

type chunker struct {
	content io.Reader
	pending bytes.Buffer
	ended   bool
}

func (c *chunker) Read(p []byte) (int, error) {
	const chunkBytes, lengthBytes = 64 << 10, 4
	if c.pending.Len() == 0 && !c.ended {
		c.pending.Write(make([]byte, lengthBytes))
		size, err := c.pending.ReadFrom(io.LimitReader(c.content, chunkBytes))
		if err != nil {
			return 0, err
		}
		binary.BigEndian.PutUint32(c.pending.Bytes(), uint32(size))
		c.ended = size == 0
	}
	return c.pending.Read(p)
}

type unchunker struct {
	chunks *bufio.Reader
	left   uint32
	ended  bool
}

func (u *unchunker) Read(p []byte) (n int, err error) {
	if u.left == 0 && !u.ended {
		err = binary.Read(u.chunks, binary.BigEndian, &u.left)
		u.ended = err == nil && u.left == 0
	}
	if u.ended {
		return 0, io.EOF
	} else if err == nil {
		n, err = u.chunks.Read(p[:min(len(p), int(u.left))])
		u.left -= uint32(n)
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
