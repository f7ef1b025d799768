package mongojson_test

import (
	"testing"

	"corvid/internal/files/mongojson"
)

func TestWrappersBecomePlainValues(t *testing.T) {
	const day, id = `"2020-01-02T03:04:05.0060000Z"`, `"00112233-4455-6677-8899-aabbccddeeff"`
	for wrapped, want := range map[string]string{
		`{"$oid":"5f"}`:                                                  `"5f"`,
		`{"$date":1577934245006}`:                                        day,
		`{"$date":{"$numberLong":"1577934245006"}}`:                      day,
		`{"$date":"2020-01-02T03:04:05.006Z"}`:                           day,
		`{"$date":"2020-01-02T04:04:05.006+0100"}`:                       day,
		`{"$date":{"$numberLong":"-1"}}`:                                 `"1969-12-31T23:59:59.9990000Z"`,
		`{"$date":{"$numberLong":"9223372036854775807"}}`:                `9223372036854775807`,
		`{"$numberInt":"-7"}`:                                            `-7`,
		`{"$numberDouble":"-0.0"}`:                                       `-0.0`,
		`{"$numberDouble":"-Infinity"}`:                                  `"-Infinity"`,
		`{"$numberDecimal":"NaN"}`:                                       `"NaN"`,
		`{"$numberDecimal":"1.234567890123456789012345678901230E+6144"}`: `1.234567890123456789012345678901230E+6144`,
		`{"$binary":{"base64":"aGk=","subType":"00"}}`:                   `"aGk="`,
		`{"$type":"04","$binary":"ABEiM0RVZneImaq7zN3u/w=="}`:            id,
		`{"$uuid":` + id + `}`:                                           id,
		`{"$timestamp":{"t":1,"i":2}}`:                                   `{"t":1,"i":2}`,
		`{"$timestamp":"4294967298"}`:                                    `{"t":1,"i":2}`,
		`{"$regularExpression":{"pattern":"^a","options":"i"}}`:          `"/^a/i"`,
		`{"$regex":"^a","$options":""}`:                                  `"/^a/"`,
		`{"$symbol":"s"}`:                                                `"s"`,
		`{"$undefined":true}`:                                            `null`,
		`{"$minKey":1}`:                                                  `"MinKey"`,
		`{"$code":"f","$scope":{"x":{"$numberInt":"1"}}}`:                `{"code":"f","scope":{"x":1}}`,
		`{"$ref":"users","$id":{"$oid":"5f"},"$db":"shop"}`:              `{"ref":"users","id":"5f","db":"shop"}`,
	} {
		if got := string(mongojson.AppendPlain(nil, []byte(`{"a":[0,{"b":`+wrapped+`}]}`))); got != `{"a":[0,{"b":`+want+`}]}` {
			t.Errorf("%s gave %s, want %s", wrapped, got, want)
		}
	}
}

func TestLookalikesStay(t *testing.T) {
	for _, text := range []string{`{"$oid":1}`, `{"$date":true}`, `{"$oid":"5f","x":1.10}`, `{"$ref":"#/a"}`, `{"$regex":"a"}`, `["$5",{},"\u00e9"]`} {
		if got := string(mongojson.AppendPlain(nil, []byte(text))); got != text {
			t.Errorf("%s became %s", text, got)
		}
	}
}
