module github.com/fpop/fpop/internal/bench/compare

go 1.26.0

require (
	github.com/google/mangle v0.3.0
	github.com/fpop/fpop v0.0.0
	gonum.org/v1/gonum v0.17.0
)

require (
	bitbucket.org/creachadair/stringset v0.0.11 // indirect
	github.com/antlr4-go/antlr/v4 v4.13.0 // indirect
	github.com/emirpasic/gods v1.18.1 // indirect
	go.uber.org/multierr v1.11.0 // indirect
	golang.org/x/exp v0.0.0-20261121134650-e1094eeca1b5 // indirect
)

replace github.com/fpop/fpop => ../../..
