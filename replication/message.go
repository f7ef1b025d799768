package replication

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"

	"corvid/api"
	"corvid/engine"
)

// A message is an envelope as a line of JSON, then its standings, then the content of its blobs.

const (
	messageFormat = 1
	// maxMessageBytes has room for a conflict between many of the largest documents.
	maxMessageBytes = 16 * api.MaxDocumentBytes
)

type envelope struct {
	Format int
	From   engine.Writer
	// To is the writer that the message was made for. A message without one only asks who is there.
	To string `json:",omitempty"`
	// Run is the sender's. Follows is the one that the receiver last said it had heard from.
	Run, Follows string `json:",omitempty"`
	// The standings are those of the etags above After, up to Through.
	After, Through api.Etag `json:",omitempty"`
	Bytes          int64    `json:",omitempty"`
	Blobs          []blob   `json:",omitempty"`

	// Heard is what the sender has of the receiver's writes, for that to check against its own past.
	Heard position   `json:",omitzero"`
	Nodes []nodeInfo `json:",omitempty"`
	// Ledger is the digest of Definitions, which are sent only when the receiver has another.
	Ledger      string       `json:",omitempty"`
	Definitions []definition `json:",omitempty"`
}

type blob struct {
	Hash string
	Size int64
}

// receipt says where the receiver stands, whether or not it took the message.
type receipt struct {
	Format int
	Node   engine.Writer
	Has    position
	// Missing has the hashes of the attachments without which it cannot take the message.
	Missing []string   `json:",omitempty"`
	Nodes   []nodeInfo `json:",omitempty"`
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:16])
}

func checkFormat(format int) error {
	if format > messageFormat {
		return api.Errorf(api.ErrNewerFormat, "one node replicates in format %d, and the other only up to %d: upgrade Corvid", format, messageFormat)
	} else if format < 1 {
		return errMalformed
	}
	return nil
}

var errMalformed = api.Errorf(api.ErrInvalid, "this is not a message of Corvid's replication, or not a whole one")

// readMessage leaves the blobs in r.
func readMessage(r io.Reader) (env envelope, standings []byte, rest io.Reader, err error) {
	decoder := json.NewDecoder(io.LimitReader(r, maxMessageBytes))
	err = decoder.Decode(&env)
	if err := checkFormat(env.Format); err != nil {
		return env, nil, nil, err
	}
	in := bufio.NewReader(io.MultiReader(decoder.Buffered(), r))
	if next, _ := in.ReadByte(); err != nil || next != '\n' || env.From.ID == "" || env.Bytes < 0 || env.Bytes > maxMessageBytes {
		return env, nil, nil, errMalformed
	}
	body := bytes.NewBuffer(make([]byte, 0, min(env.Bytes, 2*batchBytes)+bytes.MinRead))
	if _, err := io.CopyN(body, in, env.Bytes); errors.Is(err, io.EOF) {
		return env, nil, nil, errMalformed
	} else if err != nil {
		return env, nil, nil, err
	}
	return env, body.Bytes(), in, nil
}
