package codec_test

import (
	"encoding/hex"
	"math"
	"math/big"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fxamacker/cbor/v2"
	"pgregory.net/rapid"

	"github.com/fpop/fpop/internal/testkit/kit"
	"github.com/fpop/fpop/internal/value/codec"
	"github.com/fpop/fpop/internal/value/poset"
	"github.com/fpop/fpop/internal/value/vec"
	"github.com/fpop/fpop/lattice"
)

type (
	city  string
	level int8
	point struct {
		X, Y int
		_    int
	}
	labelled struct {
		point
		Label city `json:"-"`
	}
	secret struct {
		Open   int
		hidden int
	}
	list struct {
		Head int
		Tail *list
	}
	nest  struct{ Parts lattice.Set[nest] }
	mixed struct {
		lattice.Set[int]
		N int
	}
)

func (level) MarshalText() ([]byte, error) { return []byte("ignored"), nil }
func (*level) UnmarshalText([]byte) error  { return nil }

// sameText orders values by nothing but equality of their printed form.
type sameText[T any] struct{ print func(T) string }

func (o sameText[T]) Leq(a, b T) bool { return o.print(a) == o.print(b) }

func fixed[T any](t *testing.T, v T, order lattice.Poset[T], name, bytes string) {
	t.Helper()
	var o poset.Order
	if order != nil {
		o = poset.Of(order)
	}
	c, column, back := codec.New(vec.One(v), o), vec.One(v), vec.One(*new(T))
	out, err := c.Append(nil, column, 0)
	if got := hex.EncodeToString(out); err != nil || c.Type() != name || got != strings.ReplaceAll(bytes, " ", "") {
		t.Fatalf("%#v is %s %s, %v; want %s %s", v, c.Type(), got, err, name, bytes)
	}
	if err := cbor.Wellformed(out); err != nil {
		t.Errorf("%#v is no CBOR: %v", v, err)
	}
	rest, err := new(codec.Decoder).Decode(c, append(out, 7), back, 0)
	if err != nil || len(rest) != 1 || o == nil && !column.Same(0, back, 0) || o != nil && !poset.Equal(o, column, 0, back, 0) {
		t.Errorf("%#v came back as %#v, %v", v, back.Box(0), err)
	}
	for n := range out {
		if _, err := new(codec.Decoder).Decode(c, out[:n], back, 0); err == nil {
			t.Errorf("%d bytes of %#v decode", n, v)
		}
	}
}

// These bytes and names are the file format.
func TestBytesNeverChange(t *testing.T) {
	fixed(t, true, nil, "bool", "f5")
	fixed(t, 1000, nil, "int64", "1903e8")
	fixed(t, int64(math.MinInt64), nil, "int64", "3b7fffffffffffffff")
	fixed(t, uint64(math.MaxUint64), nil, "uint64", "1bffffffffffffffff")
	fixed(t, level(-25), nil, "int8", "3818")
	fixed(t, float32(1.5), nil, "float32", "fa3fc00000")
	fixed(t, math.Copysign(0, -1), nil, "float64", "fb0000000000000000")
	fixed(t, complex64(1i), nil, "complex64", "82 fa00000000 fa3f800000")
	fixed(t, city("a\xff\x00"), nil, "string", "43 61ff00")
	fixed(t, [2]byte{1, 2}, nil, "[2]uint8", "42 0102")
	fixed(t, [2]int16{1, -1}, nil, "[2]int16", "82 01 20")
	fixed(t, struct{}{}, nil, "struct{}", "80")
	fixed(t, labelled{point{X: 1, Y: 2}, "a"}, nil, "struct{point struct{X int64; Y int64}; Label string}", "82 820102 4161")
	fixed(t, secret{Open: 1}, nil, "struct{Open int64}", "81 01")
	fixed[any](t, nil, nil, "any", "f6")
	fixed[any](t, 5, nil, "any", "82 43696e74 05")
	fixed[*int](t, nil, nil, "*int64", "f6")
	fixed[chan int](t, nil, nil, "nil", "f6")
	fixed(t, netip.MustParseAddr("10.0.0.1"), nil, "binary(Addr)", "44 0a000001")
	fixed(t, time.Unix(1, 2).UTC(), nil, "binary(Time)", "4f 01 0000000e7791f701 00000002 ffff")

	fixed(t, lattice.SetOf(-1, 300, 2), nil, "set([]int64)", "83 02 19012c 20")
	fixed(t, lattice.Set[string]{}, nil, "set([]string)", "80")
	fixed(t, lattice.SetOf[byte](3, 1, 2), nil, "set([]uint8)", "43 010203")
	fixed(t, lattice.SeqOf(2, 1), nil, "seq([]int64)", "82 02 01")
	fixed(t, lattice.MapOf(map[string]bool{"b": true, "a": false}), nil, "map(map[string]bool)", "a2 4161f4 4162f5")
	fixed(t, lattice.PairOf(1, "a"), nil, "struct{A int64; B string}", "82 01 4161")
	const constant, interval = "constant(struct{Height uint8; Value int64})", "interval(struct{Inhabited bool; NoLow bool; NoHigh bool; Low int64; High int64})"
	fixed(t, lattice.Constant[int]{}, nil, constant, "82 00 00")
	fixed(t, lattice.Known(7), nil, constant, "82 01 07")
	fixed(t, lattice.Varying[int](), nil, constant, "82 02 00")
	fixed(t, lattice.Interval[int]{}, nil, interval, "85 f4f4f4 0000")
	fixed(t, lattice.AtLeast(3), nil, interval, "85 f5f4f5 0300")
	fixed(t, lattice.AtMost(3), nil, interval, "85 f5f5f4 0003")
	best := lattice.KBest(2, strings.Compare)
	fixed(t, best.Of("c", "a", "b"), best, "ranking([]string)", "82 4161 4162")
	fixed(t, nest{lattice.SetOf(nest{})}, nil, "struct{Parts set([]^3)}", "81 81 8180")
	fixed(t, mixed{lattice.SetOf(1), 2}, nil, "struct{Set set([]int64); N int64}", "82 8101 02")

	words := sameText[[]string]{func(v []string) string { return strings.Join(v, " ") }}
	fixed(t, []string{"a"}, words, "[]string", "81 4161")
	fixed(t, nil, words, "[]string", "f6")
	fixed(t, big.NewInt(12), sameText[*big.Int]{(*big.Int).String}, "*text(Int)", "81 423132")
	second := sameText[list]{func(l list) string { return string(rune(l.Tail.Head)) }}
	fixed(t, list{1, &list{Head: 2}}, second, "struct{Head int64; Tail *^2}", "82 01 81 8202f6")
}

func refused[T any](t *testing.T, v T, remedy string) {
	t.Helper()
	if _, err := codec.New(vec.One(v), nil).Append(nil, vec.One(v), 0); err == nil {
		t.Errorf("a %T was accepted", v)
	} else {
		kit.Mentions(t, err.Error(), remedy)
	}
}

func TestWhatWouldNotComeBackIsRefused(t *testing.T) {
	loop := &list{}
	loop.Tail = loop
	refused(t, new(5), "pointer")
	refused(t, lattice.SetOf(new(5)), "pointer")
	refused(t, loop, "contains itself")
	refused(t, secret{1, 2}, "field hidden of codec_test.secret is unexported; export it")
	refused(t, time.Now(), "t.UTC()")
	refused(t, time.Unix(1, 0), "t.UTC()")
	refused(t, make(chan int), "store a name")
	refused[any](t, city("a"), "concrete type")
}

func TestAnotherLibraryReadsTheBytes(t *testing.T) {
	type row struct {
		_ struct{} `cbor:",toarray"`
		A int64
		B uint32
		C []byte
		D float64
		E map[int16]bool
		F []int8
	}
	sorted, err := cbor.EncOptions{Sort: cbor.SortBytewiseLexical, InfConvert: cbor.InfConvertNone}.EncMode()
	if err != nil {
		t.Fatal(err)
	}
	c := codec.New(&vec.Of[row]{}, nil)
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Make[row]().Draw(t, "row")
		if v.D == 0 {
			v.D = 0
		}
		got, err := c.Append(nil, vec.One(v), 0)
		if want, _ := sorted.Marshal(v); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %x, %v; want %x", got, err, want)
		}
	})
}
