package engine

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"corvid/api"
	"corvid/internal/boltfile"
)

// A dump is a run of frames, in the order of these kinds except that blobs come where they are first
// needed. Each is its kind, then a key and a value with their lengths before them.
type frameKind byte

const (
	frameHeader     frameKind = 'H'
	frameCollection frameKind = 'C' // number → name
	frameBlob       frameKind = 'B' // hash → size; that many bytes follow the frame
	frameRecord     frameKind = 'R' // nothing → a document or tombstone
	frameVersion    frameKind = 'V' // as in historyBucket
	frameEntry      frameKind = 'E' // as in idsBucket; no value removes it
	frameOperation  frameKind = 'O' // as in operationsBucket
	frameWorkDone   frameKind = 'W' // operation → nothing
	frameIdentity   frameKind = 'I' // as in identitiesBucket
	frameDefinition frameKind = 'D' // as in definitionsBucket
	frameEnd        frameKind = 'Z'
)

type frame struct {
	kind       frameKind
	key, value []byte
}

// maxFrameBytes keeps a damaged length from asking for all memory.
const maxFrameBytes = 4 * api.MaxDocumentBytes

var errDumpDamaged = api.Errorf(api.ErrDamaged, "its content is damaged")

// readFrames calls each with every frame of a dump. content is a blob's, and must be read to its end.
func readFrames(ctx context.Context, r io.Reader, each func(f frame, content io.Reader) error) error {
	in := bufio.NewReaderSize(r, 256<<10)
	blame := func(_, cause string) error { return fmt.Errorf("%w (%s)", errDumpDamaged, cause) }
	return boltfile.Guard("", blame, func() error {
		for {
			f, err := readFrame(in)
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				return fmt.Errorf("%w (it ends early)", errDumpDamaged)
			}
			if err = errors.Join(err, ctx.Err()); err != nil || f.kind == frameEnd {
				return err
			}
			var content io.Reader
			if f.kind == frameBlob {
				size := boltfile.Decode(f.value)
				content = io.LimitReader(in, int64(size.Uint()))
			}
			if err := each(f, content); err != nil {
				return err
			}
		}
	})
}

func readFrame(in *bufio.Reader) (f frame, err error) {
	kind, err := in.ReadByte()
	if f.kind = frameKind(kind); err != nil {
		return f, err
	}
	for _, field := range []*[]byte{&f.key, &f.value} {
		head, err := in.Peek(binary.MaxVarintLen64)
		size, width := binary.Uvarint(head)
		if width == 0 && err != nil {
			return f, err
		}
		if width <= 0 || size > maxFrameBytes {
			return f, errDumpDamaged
		}
		_, _ = in.Discard(width) // it is in the buffer
		*field = make([]byte, size)
		if _, err := io.ReadFull(in, *field); err != nil {
			return f, err
		}
	}
	return f, nil
}

// InspectDump reads a dump through, and checks every record's checksum and every attachment's hash.
// It returns how many documents and deletes there are. each is called for every one.
func InspectDump(ctx context.Context, r io.Reader, each func()) (changes int, err error) {
	err = readFrames(ctx, r, func(f frame, content io.Reader) error {
		switch f.kind {
		case frameRecord:
			decodeRecord(f.value)
			changes++
			each()
		case frameVersion:
			_, stored := splitHistoryValue(f.value)
			decodeRecord(stored)
		case frameBlob:
			digest := newDigest()
			if _, err := io.Copy(digest, content); err != nil {
				return err
			}
			expectHash(spellDigest(digest), f)
		default:
		}
		return nil
	})
	return changes, err
}

func expectHash(hash string, blob frame) {
	if hash != string(blob.key) {
		panic(damage("an attachment does not match its hash"))
	}
}
