package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"time"
)

var (
	countries = strings.Fields("Germany USA Brazil France UK Venezuela Austria Sweden Canada Italy Mexico Spain Finland Ireland Poland Japan")
	cities    = strings.Split("Köln,São Paulo,Lyon,Seattle,Graz,Århus,Kraków,東京,Cork,León", ",")
	syllables = strings.Fields("ka lo mi ren sto vu pel dra no thi bar quo zen fi gal ur wen ex jo sim")
)

const (
	companies  = 5000
	vocabulary = 20 * 20 * 20
	dateLayout = "2006-01-02T15:04:05.0000000Z"
)

// word is commoner in notes the lower its number.
func word(n int) string { return syllables[n/400] + syllables[n/20%20] + syllables[n%20] }

func noteWord(random *rand.Rand) string {
	skewed := random.Float64()
	return word(int(vocabulary * skewed * skewed * skewed))
}

func orderID(n int) string { return "orders/" + strconv.Itoa(n) + "-A" }

func companyID(random *rand.Rand) string {
	return fmt.Sprintf("companies/%d-A", 1+random.IntN(companies))
}

// orderDate is within five years, less a margin at the end.
func orderDate(random *rand.Rand, marginDays int) string {
	return time.Date(2020, 1, 1, 0, 0, random.IntN((5*365-marginDays)*86400), 0, time.UTC).Format(dateLayout)
}

func price(cents int) string { return strconv.FormatFloat(float64(cents)/100, 'f', -1, 64) }

// appendOrder appends a body of about 500 bytes.
func appendOrder(dst []byte, random *rand.Rand) []byte {
	dst = fmt.Appendf(dst, `{"Company":%q,"Employee":"employees/%d-A","OrderedAt":%q,`, companyID(random), 1+random.IntN(200), orderDate(random, 0))
	dst = fmt.Appendf(dst, `"ShipTo":{"Line1":"%d %s Street","City":"%s","PostalCode":"%05d","Country":%q},"Lines":[`,
		1+random.IntN(998), word(random.IntN(vocabulary)), cities[random.IntN(len(cities))], random.IntN(100_000), countries[random.IntN(len(countries))])
	for range 1 + random.IntN(5) {
		dst = fmt.Appendf(dst, `{"Product":"products/%d-A","PricePerUnit":%s,"Quantity":%d},`, 1+random.IntN(1000), price(100+random.IntN(19_900)), 1+random.IntN(59))
	}
	notes := make([]string, 10)
	for i := range notes {
		notes[i] = noteWord(random)
	}
	return fmt.Appendf(dst[:len(dst)-1], `],"Notes":%q,"Freight":%s}`, strings.Join(notes, " "), price(random.IntN(100_000)))
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// writeOrders makes a JSON Lines file, the same for the same count.
func writeOrders(path string, count int) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out, random := bufio.NewWriterSize(file, 1<<20), seeded()
	var line []byte
	for n := 1; n <= count; n++ {
		line = appendOrder(line[:0], random)
		line = fmt.Appendf(line[:len(line)-1], `,"@metadata":{"@id":%q,"@collection":"Orders"}}`+"\n", orderID(n))
		_, _ = out.Write(line) // Flush reports it
	}
	return errors.Join(out.Flush(), file.Sync(), file.Close())
}
