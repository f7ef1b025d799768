package query_test

import (
	"testing"

	"corvid/api"
)

func TestAPageKeepsTheNumbersOfItsRows(t *testing.T) {
	rows, result, err := rowsOf(t, shop(), api.QueryRequest{Text: "Orders.Select((o, i) => i).Select(i => i * 10)", Skip: 1, Take: new(2), Total: true})
	if got := summary(rows); err != nil || got != "10 20" || result.Total != 4 {
		t.Errorf("got %s of %d, and error %v", got, result.Total, err)
	}
}
