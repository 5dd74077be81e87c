package exec_test

import (
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
)

func TestLanguageAgreesWithCompiledGo(t *testing.T) { concretetest.AgreeOn(t, "testdata/*.go") }
