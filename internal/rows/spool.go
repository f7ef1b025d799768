package rows

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"os"
)

// SpillBytes is how much of a [Spool] is kept in memory.
const SpillBytes = 4 << 20

// Spool holds rows back, those past [SpillBytes] in a temporary file. The zero value is empty.
type Spool struct {
	held  bytes.Buffer
	spill *os.File
	// named says that the file could not be removed while open.
	named bool
}

// Add takes compact JSON.
func (s *Spool) Add(row []byte) (err error) {
	s.held.Write(row)
	s.held.WriteByte('\n')
	if s.held.Len() < SpillBytes {
		return nil
	}
	if s.spill == nil {
		if s.spill, err = os.CreateTemp("", "corvid-rows-*"); err != nil {
			return err
		}
		s.named = os.Remove(s.spill.Name()) != nil
	}
	_, err = s.held.WriteTo(s.spill)
	return err
}

// Each visits the rows in order. A row is valid only during the call.
func (s *Spool) Each(visit func(row []byte) error) error {
	var all io.Reader = bytes.NewReader(s.held.Bytes())
	buffer := min(s.held.Len()+1, 64<<10)
	if s.spill != nil {
		all, buffer = io.MultiReader(io.NewSectionReader(s.spill, 0, math.MaxInt64), all), 64<<10
	}
	lines := bufio.NewScanner(all)
	lines.Buffer(make([]byte, buffer), math.MaxInt)
	for lines.Scan() {
		if err := visit(lines.Bytes()); err != nil {
			return err
		}
	}
	return lines.Err()
}

// Close lets go of the file.
func (s *Spool) Close() error {
	if s.spill == nil {
		return nil
	}
	err := s.spill.Close()
	if s.named {
		err = errors.Join(err, os.Remove(s.spill.Name()))
	}
	return err
}
