package facts_test

import (
	"fmt"
	"log"
	"net/netip"
	"os"
	"strings"

	"github.com/fpop/fpop/lattice"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rel/facts"
	"github.com/fpop/fpop/rule"
	"github.com/fpop/fpop/solve"
)

func Example() {
	city := lattice.Discrete[string]()
	edge := rel.New3("edge", city, city, lattice.Discrete[float64]())
	s := solve.MustCompile(rule.Set{}).New()
	file := strings.NewReader("Roads of Norway\n\nKM;From;To;Toll\n463,5;Oslo;Bergen;yes\n450;Bergen;Molde;no\n")

	roads := facts.New3(facts.String[string]("from"), facts.String[string]("to"), facts.Float[float64]("km"))
	if err := roads.Load(s, edge, file); err != nil {
		log.Fatal(err)
	}
	if err := roads.Write(os.Stdout, edge.All(s)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// from,to,km
	// Bergen,Molde,450
	// Oslo,Bergen,463.5
}

func ExampleError() {
	stock := facts.New2(facts.String[string]("item"), facts.Int[uint8]("count"))
	_, err := stock.Read(strings.NewReader("bolt,12\nnut,300\n"), facts.FileName("stock.csv"))
	fmt.Println(err)
	// Output: stock.csv: line 2, column 2: count is "300": want an integer that fits uint8
}

func ExampleText() {
	file := strings.NewReader("Address,Name\n192.0.2.7,mail\n")

	hosts := facts.New2(facts.String[string]("host").Or("name"), facts.Text("address", netip.ParseAddr, netip.Addr.String))
	rows, err := hosts.Read(file)
	if err != nil {
		log.Fatal(err)
	}
	for host, address := range rows {
		fmt.Println(host, address.Is4())
	}
	// Output: mail true
}

func ExamplePairs() {
	same := rel.NewEquivalence[string]("same")
	s := solve.MustCompile(rule.Set{}).New()

	aliases := facts.New2(facts.String[string]("a"), facts.String[string]("b"))
	if err := aliases.Load(s, same, strings.NewReader("x\ty\n"), facts.Souffle()); err != nil {
		log.Fatal(err)
	}
	if err := aliases.Write(os.Stdout, facts.Pairs(same.Blocks(s)), facts.Souffle()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// x	x
	// x	y
	// y	x
	// y	y
}

func ExampleSpreadsheet() {
	var file strings.Builder
	balances := facts.New2(facts.String[string]("name"), facts.Int[int]("balance"))
	rows := func(yield func(string, int) bool) { yield("=1+1", -5) }
	if err := balances.Write(&file, rows, facts.Spreadsheet()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", file.String())
	// Output: "\ufeffname,balance\n'=1+1,-5\n"
}
