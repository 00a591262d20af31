package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"

	"github.com/fpop/fpop/examples/internal/source"
	"github.com/fpop/fpop/solve"
)

// A tree is a program as facts in a solver.
type tree struct {
	solver    *solve.Solver
	positions *token.FileSet
	root      ast.Node
	// statements are those that the author wrote, in order.
	statements []ast.Stmt
	problems   []error
}

// readTree parses the text as the body of a Go function.
func readTree(file source.File) (*tree, error) {
	t := &tree{solver: equations.New(), positions: token.NewFileSet()}
	text := fmt.Sprintf("package p; func _() {\n//line :1:1\n%s\n}", file.Text)
	parsed, err := parser.ParseFile(t.positions, file.Name, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, fmt.Errorf("%w; write Go statements, with no package or func around them", err)
	}
	if len(parsed.Decls) > 1 {
		t.fail(parsed.Decls[1], "a declaration after an unmatched }; write only statements")
	}
	t.root = t.statement(parsed.Decls[0].(*ast.FuncDecl).Body, false)
	program.Insert(t.solver, t.root)
	return t, errors.Join(t.problems...)
}

func (t *tree) fail(at ast.Node, message string) {
	if len(t.problems) < source.MaxProblems {
		t.problems = append(t.problems, fmt.Errorf("%v: %s", t.positions.Position(at.Pos()), message))
	}
}

func (t *tree) statement(n ast.Stmt, inLoop bool) ast.Node {
	switch n := n.(type) {
	case nil, *ast.EmptyStmt:
		return t.block(nil, inLoop)
	case *ast.BlockStmt:
		return t.block(n.List, inLoop)
	}
	t.statements = append(t.statements, n)
	if !t.production(n, inLoop) {
		t.fail(n, "unsupported statement; use x = e, x += e, x++, print(e), if e {} else {}, for e {}, and break or continue in a loop")
	}
	return n
}

// block nests the statements to the right, under new nodes.
func (t *tree) block(list []ast.Stmt, inLoop bool) ast.Node {
	parts := make([]ast.Node, len(list))
	for i, n := range list {
		parts[i] = t.statement(n, inLoop)
	}
	var rest ast.Node = new(ast.EmptyStmt)
	skip.Insert(t.solver, rest)
	for _, first := range slices.Backward(parts) {
		both := new(ast.BlockStmt)
		sequence.Insert(t.solver, both, first, rest)
		rest = both
	}
	return rest
}

// production inserts the one that n is an instance of, and reports whether there is one.
func (t *tree) production(n ast.Stmt, inLoop bool) bool {
	switch n := n.(type) {
	case *ast.AssignStmt:
		value := n.Rhs[0]
		if n.Tok != token.ASSIGN {
			value = &ast.BinaryExpr{X: n.Lhs[0], Y: value}
		}
		return len(n.Lhs)+len(n.Rhs) == 2 && n.Tok != token.DEFINE && t.assignment(n, n.Lhs[0], value)
	case *ast.IncDecStmt:
		return t.assignment(n, n.X, n.X)
	case *ast.ExprStmt:
		call, ok := n.X.(*ast.CallExpr)
		if !ok {
			return false
		}
		constant.Insert(t.solver, call)
		output.Insert(t.solver, n, t.operation(call, call.Args...))
		callee, ok := call.Fun.(*ast.Ident)
		return ok && callee.Name == "print"
	case *ast.IfStmt:
		branch.Insert(t.solver, n, t.expression(n.Cond), t.statement(n.Body, inLoop), t.statement(n.Else, inLoop))
		return n.Init == nil
	case *ast.ForStmt:
		if n.Init != nil || n.Cond == nil || n.Post != nil {
			return false
		}
		loop.Insert(t.solver, n, t.expression(n.Cond), t.statement(n.Body, true))
		return true
	case *ast.BranchStmt:
		jump.Insert(t.solver, n, n.Tok)
		return inLoop && n.Label == nil && (n.Tok == token.BREAK || n.Tok == token.CONTINUE)
	}
	return false
}

func (t *tree) assignment(n ast.Stmt, target, value ast.Expr) bool {
	id, ok := target.(*ast.Ident)
	if ok {
		assign.Insert(t.solver, n, id.Name, t.expression(value))
	}
	return ok
}

func (t *tree) expression(n ast.Expr) ast.Node {
	switch n := n.(type) {
	case *ast.BasicLit:
		constant.Insert(t.solver, n)
	case *ast.Ident:
		if n.Name == "true" || n.Name == "false" {
			constant.Insert(t.solver, n)
		} else {
			variable.Insert(t.solver, n, n.Name)
		}
	case *ast.ParenExpr:
		return t.expression(n.X)
	case *ast.UnaryExpr:
		return t.expression(n.X)
	case *ast.BinaryExpr:
		return t.operation(n, n.X, n.Y)
	default:
		t.fail(n, "unsupported expression; use variables, literals and operators")
	}
	return n
}

func (t *tree) operation(n ast.Expr, operands ...ast.Expr) ast.Node {
	for _, o := range operands {
		operand.Insert(t.solver, n, t.expression(o))
	}
	return n
}
