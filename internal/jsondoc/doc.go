// Package jsondoc works on JSON as bytes, so that key order, number text and string escapes
// come out as they went in.
//
// [Normalize] and [Scan] check text from outside and make it compact. Everything else takes
// compact, valid JSON and trusts it: given anything else it returns nonsense, but neither
// panics nor loops.
package jsondoc
