package boltfile

import (
	"bytes"

	bolt "go.etcd.io/bbolt"
)

// Cursor is bbolt's, with a [scout] ahead of it. It is for one goroutine.
type Cursor struct {
	raw   *bolt.Cursor
	scout scout
	key   []byte
}

func (c *Cursor) First() (key, value []byte) {
	c.scout.visit(nil)
	return c.forward(c.raw.First())
}

func (c *Cursor) Last() (key, value []byte) {
	c.scout.visitLast()
	return c.backward(c.raw.Last())
}

// Seek never goes backward. In a damaged file that would have a loop of searches go on for ever.
func (c *Cursor) Seek(from []byte) (key, value []byte) {
	c.scout.visit(from)
	c.scout.lookAhead()
	if key, value = c.forward(c.raw.Seek(from)); key != nil && bytes.Compare(key, from) < 0 {
		panic(OutOfOrder)
	}
	return key, value
}

func (c *Cursor) Next() (key, value []byte) {
	if c.scout.ahead.leaf == nil {
		c.scout.lookAhead()
	}
	return c.forward(c.raw.Next())
}

func (c *Cursor) Prev() (key, value []byte) {
	c.scout.lookBehind()
	return c.backward(c.raw.Prev())
}

// Delete removes the pair that the cursor stands on.
func (c *Cursor) Delete() error {
	c.scout.prepareDelete(c.key)
	return c.raw.Delete()
}

// forward has the scout follow a step.
func (c *Cursor) forward(key, value []byte) (_, _ []byte) {
	if to := c.scout.at.within.to; to != nil && bytes.Compare(key, to) >= 0 {
		c.scout.visit(key)
	}
	return c.stand(key), value
}

func (c *Cursor) backward(key, value []byte) (_, _ []byte) {
	if key != nil && bytes.Compare(key, c.scout.at.within.from) < 0 {
		c.scout.visit(key)
	}
	return c.stand(key), value
}

// stand refuses a key whose length is damaged, before a caller copies gigabytes of it.
func (c *Cursor) stand(key []byte) []byte {
	if len(key) > bolt.MaxKeySize {
		panic(Damage("a key is too long"))
	}
	c.key = key
	return key
}
