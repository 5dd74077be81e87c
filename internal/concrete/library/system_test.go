package library_test

import (
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
)

func TestSystemAgreesWithCompiledGo(t *testing.T) { concretetest.AgreeOn(t, "testdata/system/*.go") }
