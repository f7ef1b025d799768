package script

import (
	"bytes"
	"reflect"
	"unsafe"

	"github.com/dop251/goja"
)

// spellings remembers the text of numbers and strings that would not print as they were read.
//
// A goja.Value holds a pointer to its number or string. goja copies that pointer wherever a script
// moves the value, and makes a new one for whatever it computes. So the pointer tells a copy of
// 9007199254740993 from the 9007199254740992 that it equals, and a copied 1.0 from a counted 1.
type spellings map[unsafe.Pointer][]byte

// remember returns value with an identity of its own, under which raw is kept.
func (s spellings) remember(value goja.Value, raw []byte) goja.Value {
	// Go shares the boxes of small integers, but always copies out of an addressable value.
	box := reflect.New(reflect.TypeOf(value)).Elem()
	box.Set(reflect.ValueOf(value))
	value = box.Interface().(goja.Value)
	s[identityOf(value)] = raw
	return value
}

// of returns nil for a value that was computed, or needs no remembering.
func (s spellings) of(value goja.Value) []byte { return s[identityOf(value)] }

// identityOf reads the second word of an interface value, which only unsafe can reach.
func identityOf(value goja.Value) unsafe.Pointer {
	return (*[2]unsafe.Pointer)(unsafe.Pointer(&value))[1]
}

// printsAsWritten reports whether a number surely survives a float64. It may err towards false.
func printsAsWritten(number []byte) bool {
	const exactDigits = 15
	if len(number) > exactDigits || bytes.ContainsAny(number, "eE") || string(number) == "-0" {
		return false
	}
	return isInteger(number) || number[len(number)-1] != '0' && !bytes.Contains(number, []byte(".000000"))
}

func isInteger(number []byte) bool { return !bytes.ContainsAny(number, ".eE") }
