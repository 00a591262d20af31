package flow

import (
	"maps"
	"testing"
)

func TestBalance(t *testing.T) {
	type loads = map[string]int64
	member := func(queue string, slots int) Member { return Member{Worker: Worker{queue, slots}} }
	a, b, c := member("a", 1), member("b", 1), member("c", 1)
	for name, test := range map[string]struct {
		members []Member
		homes   []Home
		want    loads
	}{
		"an added worker gets its share": {[]Member{a, b}, []Home{{"a", 5}, {"a", 5}, {"a", 5}, {"a", 5}}, loads{"a": 10, "b": 10}},
		"by its slots":                   {[]Member{a, member("b", 3)}, []Home{{"a", 5}, {"a", 5}, {"a", 5}, {"a", 5}}, loads{"a": 5, "b": 15}},
		"unless it is full":              {[]Member{a, {b.Worker, true}}, []Home{{"a", 5}, {"a", 5}}, loads{"a": 10}},
		"a small difference is borne":    {[]Member{a, b}, []Home{{"a", 100}, {"a", 5}, {"b", 95}}, loads{"a": 105, "b": 95}},
		"a heavy shard is left alone":    {[]Member{a, b}, []Home{{"a", 30}, {"a", 5}, {"a", 5}, {"b", 5}, {"b", 5}}, loads{"a": 30, "b": 20}},
		"and holds up no other move":     {[]Member{a, b, c}, []Home{{"a", 90}, {"b", 5}, {"b", 5}, {}}, loads{"a": 90, "b": 5, "c": 5, "": 0}},
	} {
		p, got := Placement{Homes: test.homes, Members: test.members}, loads{}
		p.balance()
		for _, home := range p.Homes {
			got[home.Queue] += home.Size
		}
		if !maps.Equal(got, test.want) {
			t.Errorf("%s: loads = %v, want %v", name, got, test.want)
		}
	}
}
