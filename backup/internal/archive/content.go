package archive

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"

	"filippo.io/age"
	"github.com/klauspost/compress/zstd"

	"corvid/api"
	"corvid/engine"
)

// WorkFactor is the binary logarithm of the scrypt effort that guards a passphrase. Tests lower it.
var WorkFactor = 17

const maxWindow = 8 << 20

// meter counts and hashes what passes.
type meter struct {
	hash.Hash
	size int64
}

func (m *meter) Write(p []byte) (int, error) {
	m.size += int64(len(p))
	return m.Hash.Write(p)
}

func (m *meter) sum() string { return fmt.Sprintf("%x", m.Sum(nil)) }

// Write has dump write the content, and completes the manifest.
func Write(file io.Writer, m *Manifest, passphrase string, dump func(io.Writer) (engine.Dumped, error)) (err error) {
	if _, err := io.WriteString(file, header); err != nil {
		return err
	}
	measured := &meter{Hash: sha256.New()}
	sealed, err := encrypting(io.MultiWriter(file, measured), passphrase)
	if err != nil {
		return err
	}
	packed, err := zstd.NewWriter(sealed, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(maxWindow))
	if err != nil {
		return err
	}
	m.Dumped, err = dump(packed)
	if closeErr := packed.Close(); err == nil {
		err = errors.Join(closeErr, sealed.Close())
	}
	if err != nil {
		return err
	}
	m.Format, m.StorageFormat, m.Encrypted, m.Size, m.SHA256 = Format, engine.FormatVersion, passphrase != "", measured.size, measured.sum()
	trailer, err := m.trailer()
	if err == nil {
		_, err = file.Write(trailer)
	}
	return err
}

type plain struct{ io.Writer }

func (plain) Close() error { return nil }

func encrypting(w io.Writer, passphrase string) (io.WriteCloser, error) {
	if passphrase == "" {
		return plain{w}, nil
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return nil, err
	}
	recipient.SetWorkFactor(WorkFactor)
	return age.Encrypt(w, recipient)
}

func withContent(path string, m Manifest, use func(*io.SectionReader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(io.NewSectionReader(file, int64(len(header)), m.Size)), file.Close())
}

// CheckSum reads the content as it lies, which needs no passphrase.
func CheckSum(path string, m Manifest, stop func() error) error {
	return withContent(path, m, func(content *io.SectionReader) error {
		measured := &meter{Hash: sha256.New()}
		for measured.size < m.Size {
			if _, err := io.CopyN(measured, content, min(16<<20, m.Size-measured.size)); err != nil {
				return err
			}
			if err := stop(); err != nil {
				return err
			}
		}
		if measured.sum() != m.SHA256 {
			return damaged("its content does not match its checksum")
		}
		return nil
	})
}

// Read calls read with the content, unpacked. It fails with [api.ErrPassphrase] before that if need be.
func Read(path string, m Manifest, passphrase string, read func(io.Reader) error) error {
	return withContent(path, m, func(section *io.SectionReader) (err error) {
		var content io.Reader = section
		if m.Encrypted {
			if content, err = decrypting(content, passphrase); err != nil {
				return err
			}
		}
		unpacked, err := zstd.NewReader(content, zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return err
		}
		defer unpacked.Close()
		return read(unpacked)
	})
}

func decrypting(r io.Reader, passphrase string) (io.Reader, error) {
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return nil, api.Errorf(api.ErrPassphrase, "it is encrypted, and no passphrase was given")
	}
	content, err := age.Decrypt(r, identity)
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return nil, api.Errorf(api.ErrPassphrase, "the passphrase is wrong")
	} else if err != nil {
		return nil, damaged("it cannot be decrypted: %w", err)
	}
	return content, nil
}
