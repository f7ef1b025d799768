package builtin

import (
	"regexp"
	"slices"
	"strings"

	"corvid/query/internal/value"
)

var regexClass = Class{Methods: map[string]Func{
	"IsMatch": takes(2, 3, func(c *Context, args []Value) Value {
		return value.FromBool(c.regex(args[1], args[2:]).MatchString(args[0].Text()))
	}),
	"Match": takes(2, 3, func(c *Context, args []Value) Value {
		pattern := c.regex(args[1], args[2:])
		return c.match(args[0].Text(), pattern.NumSubexp(), pattern.FindStringSubmatchIndex(args[0].Text()))
	}),
	"Matches": takes(2, 3, func(c *Context, args []Value) Value {
		pattern, text := c.regex(args[1], args[2:]), args[0].Text()
		found := c.allMatches(pattern, text)
		matches := c.Arena.Values(len(found))
		for i, bounds := range found {
			matches[i] = c.match(text, pattern.NumSubexp(), bounds)
		}
		return value.FromList(matches)
	}),
	"Replace": takes(3, 4, func(c *Context, args []Value) Value {
		pattern, text := c.regex(args[1], args[3:]), args[0].Text()
		// Go would read $1x as a group's name.
		template := numberedGroup.ReplaceAllString(args[2].Text(), "$${$1}")
		built, done := c.buffer[:0], 0
		for _, bounds := range c.allMatches(pattern, text) {
			c.Arena.Afford(len(built) + strings.Count(template, "$")*(bounds[1]-bounds[0]))
			built, done = pattern.ExpandString(append(built, text[done:bounds[0]]...), template, text, bounds), bounds[1]
		}
		return c.text(append(built, text[done:]...))
	}),
	"Split": takes(2, 3, func(c *Context, args []Value) Value {
		text := args[0].Text()
		pattern := c.regex(args[1], args[2:])
		found := c.allMatches(pattern, text)
		pieces, done := c.Arena.Values(len(found)*(1+pattern.NumSubexp()) + 1)[:0], 0
		for _, bounds := range found {
			pieces, done = append(pieces, value.FromText(text[done:bounds[0]])), bounds[1]
			// As in .NET, what groups captured goes between the pieces.
			for group := range slices.Chunk(bounds[2:], 2) {
				if group[0] >= 0 {
					pieces = append(pieces, value.FromText(text[group[0]:group[1]]))
				}
			}
		}
		return value.FromList(append(pieces, value.FromText(text[done:])))
	}),
}}

var numberedGroup = regexp.MustCompile(`\$(\d+)`)

// regex keeps the last pattern that it compiled.
func (c *Context) regex(source Value, options []Value) *regexp.Regexp {
	flags := "(?-i)"
	if len(options) > 0 && CasingOf(options[0]) == value.IgnoreCase {
		flags = "(?i)"
	}
	c.buffer = append(append(c.buffer[:0], flags...), source.Text()...)
	if c.pattern == nil || c.pattern.String() != string(c.buffer) {
		pattern, err := regexp.Compile(string(c.buffer))
		if err != nil {
			value.Fail("%s", strings.Replace(err.Error(), flags, "", 1))
		}
		c.pattern = pattern
	}
	return c.pattern
}

func (c *Context) allMatches(pattern *regexp.Regexp, text string) [][]int {
	each := (pattern.NumSubexp() + 2) * value.Size
	found := pattern.FindAllStringSubmatchIndex(text, value.MaxScratchBytes/each+1)
	c.Arena.Afford(len(found) * each)
	return found
}

// match makes { Success, Value, Groups }, and each group { Success, Value }.
func (c *Context) match(text string, groupCount int, bounds []int) Value {
	capture := func(i int, more ...Value) Value {
		matched, captured := bounds != nil && bounds[2*i] >= 0, ""
		if matched {
			captured = text[bounds[2*i]:bounds[2*i+1]]
		}
		fields := append([]Value{value.FromText("Success"), value.FromBool(matched), value.FromText("Value"), value.FromText(captured)}, more...)
		return value.FromFields(c.Arena.List(fields).Items())
	}
	groups := c.Arena.Values(groupCount + 1)
	for i := range groups {
		groups[i] = capture(i)
	}
	return capture(0, value.FromText("Groups"), value.FromList(groups))
}
