package shape

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"corvid/internal/jsondoc"
)

const (
	maxDistinct   = 1000
	maxValueBytes = 200
	maxCommon     = 40
	// fewValues is how many different numbers, dates or lengths are listed, rather than drawn as a histogram.
	fewValues = 8
	bins      = 10
)

// values tallies what a field holds. Floats only place a value in a histogram, and are never shown as stored text.
type values struct {
	counts map[string]int
	// more says that there were too many different ones to count.
	more bool
	// measures are numbers, dates as seconds, and the lengths of arrays, each under its kind.
	measures [jsondoc.Object + 1][]float64
	texts    int

	distinct int
	common   []tally
	// histogram has the lower bound of each bin, and is nil where common says more.
	histogram []tally
	span      string
}

type tally struct {
	text  string
	count int
}

func (v *values) add(kind jsondoc.Kind, value []byte) {
	switch kind {
	case jsondoc.Object, jsondoc.Null, jsondoc.Missing:
		return
	case jsondoc.Array:
		length := jsondoc.Len(value)
		v.measures[kind], value = append(v.measures[kind], float64(length)), []byte("["+strconv.Itoa(length)+"]")
	case jsondoc.Number:
		if number, err := strconv.ParseFloat(string(value), 64); err == nil {
			v.measures[kind] = append(v.measures[kind], number)
		}
	case jsondoc.String:
		if v.texts++; len(value) > len(time.DateOnly) {
			if date, err := time.Parse(time.DateOnly, string(value[1:1+len(time.DateOnly)])); err == nil {
				v.measures[kind] = append(v.measures[kind], float64(date.Unix()))
			}
		}
	case jsondoc.Bool:
	}
	if v.counts == nil {
		v.counts = map[string]int{}
	}
	if text := string(value[:min(len(value), maxValueBytes)]); v.counts[text] > 0 || len(v.counts) < maxDistinct {
		v.counts[text]++
	} else {
		v.more = true
	}
}

// finish keeps only what is drawn for a field that is mostly of one kind.
func (v *values) finish(kind jsondoc.Kind) {
	texts := slices.SortedFunc(maps.Keys(v.counts), func(a, b string) int { return cmp.Or(v.counts[b]-v.counts[a], cmp.Compare(a, b)) })
	for _, text := range texts[:min(len(texts), maxCommon)] {
		v.common = append(v.common, tally{text, v.counts[text]})
	}
	measures := v.measures[kind]
	if v.distinct = len(texts); v.distinct > fewValues && len(measures) > 0 && (kind != jsondoc.String || len(measures) == v.texts) {
		v.bin(kind, measures)
	}
	v.counts = nil
	clear(v.measures[:])
}

func (v *values) bin(kind jsondoc.Kind, measures []float64) {
	low, high := slices.Min(measures), slices.Max(measures)
	step := high/bins - low/bins
	if step <= 0 {
		return
	}
	word := func(measure float64) string { return strconv.FormatFloat(measure, 'g', 12, 64) }
	if kind == jsondoc.String {
		const day = 24 * 60 * 60
		word = func(seconds float64) string { return time.Unix(int64(seconds), 0).UTC().Format(time.DateOnly) }
		step = math.Ceil((step+1)/day) * day
	}
	span := word(low) + " to " + word(high)
	if kind != jsondoc.String {
		step = roundStep(step, !slices.ContainsFunc(measures, func(m float64) bool { return m != math.Trunc(m) }))
		low = math.Floor(low/step) * step
	}
	// Rounding fails at the ends of what a float holds.
	place := func(measure float64) float64 { return measure/step - low/step + 1e-9 }
	if last := place(high); last >= 0 && last <= 2*bins {
		v.span, v.histogram = span, make([]tally, int(last)+1)
		for i := range v.histogram {
			v.histogram[i].text = word(low + float64(i)*step)
		}
		for _, measure := range measures {
			v.histogram[max(int(place(measure)), 0)].count++
		}
	}
}

// roundStep goes up to 1, 2 or 5 times a power of ten.
func roundStep(step float64, whole bool) float64 {
	if whole && step < 1 {
		return 1
	}
	power := math.Pow(10, math.Floor(math.Log10(step)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= step {
			return factor * power
		}
	}
	return 10 * power
}
