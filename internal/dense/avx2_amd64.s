//go:build !purego

#include "textflag.h"

#define ZERO2(p, q) \
	VXORPD p, p, p; \
	VXORPD q, q, q

#define SUM2(offset, b, p, q) \
	VBROADCASTSD offset(BX), b; \
	VFMADD231PD Y8, b, p; \
	VFMADD231PD Y9, b, q

// ADD2 adds alpha, which is in Y14, times the sums of one column to memory.
#define ADD2(p, q) \
	VFMADD213PD (DI), Y14, p; \
	VFMADD213PD 32(DI), Y14, q; \
	VMOVUPD p, (DI); \
	VMOVUPD q, 32(DI); \
	ADDQ R8, DI

// func halfTileAVX2(c *float64, stride int, alpha float64, a, b *float64, depth int)
TEXT ·halfTileAVX2(SB), NOSPLIT, $0-48
	MOVQ c+0(FP), DI
	MOVQ stride+8(FP), R8
	MOVQ a+24(FP), SI
	MOVQ b+32(FP), BX
	MOVQ depth+40(FP), CX
	SHLQ $3, R8
	VBROADCASTSD alpha+16(FP), Y14
	LEAQ (DI)(R8*2), AX
	PREFETCHT0 (DI)
	PREFETCHT0 (DI)(R8*1)
	PREFETCHT0 (AX)
	PREFETCHT0 (AX)(R8*1)
	ZERO2(Y0, Y1)
	ZERO2(Y2, Y3)
	ZERO2(Y4, Y5)
	ZERO2(Y6, Y7)

sum:
	VMOVUPD (SI), Y8
	VMOVUPD 32(SI), Y9
	SUM2(0, Y10, Y0, Y1)
	SUM2(8, Y11, Y2, Y3)
	SUM2(16, Y12, Y4, Y5)
	SUM2(24, Y13, Y6, Y7)
	ADDQ $64, SI
	ADDQ $64, BX
	DECQ CX
	JNZ sum

	ADD2(Y0, Y1)
	ADD2(Y2, Y3)
	ADD2(Y4, Y5)
	ADD2(Y6, Y7)
	VZEROUPPER
	RET

// FINISH divides column j by its pivot and stores it.
#define FINISH(j, x) \
	VBROADCASTSD (8*j)(BX), Y8; \
	VMULPD Y8, x, x; \
	VMOVUPD x, (64*j)(DI)

// REMOVE subtracts l(k, j) times column j, which is x, from column k, which is y.
#define REMOVE(j, k, x, y) \
	VBROADCASTSD (64*j+8*k)(SI), Y8; \
	VFNMADD231PD Y8, x, y

// func substituteAVX2(x, l *tile, inverse *[side]float64)
TEXT ·substituteAVX2(SB), NOSPLIT, $0-24
	MOVQ x+0(FP), DI
	MOVQ l+8(FP), SI
	MOVQ inverse+16(FP), BX
	MOVQ $2, CX

fourRows:
	VMOVUPD 0(DI), Y0
	VMOVUPD 64(DI), Y1
	VMOVUPD 128(DI), Y2
	VMOVUPD 192(DI), Y3
	VMOVUPD 256(DI), Y4
	VMOVUPD 320(DI), Y5
	VMOVUPD 384(DI), Y6
	VMOVUPD 448(DI), Y7
	FINISH(0, Y0)
	REMOVE(0, 1, Y0, Y1)
	REMOVE(0, 2, Y0, Y2)
	REMOVE(0, 3, Y0, Y3)
	REMOVE(0, 4, Y0, Y4)
	REMOVE(0, 5, Y0, Y5)
	REMOVE(0, 6, Y0, Y6)
	REMOVE(0, 7, Y0, Y7)
	FINISH(1, Y1)
	REMOVE(1, 2, Y1, Y2)
	REMOVE(1, 3, Y1, Y3)
	REMOVE(1, 4, Y1, Y4)
	REMOVE(1, 5, Y1, Y5)
	REMOVE(1, 6, Y1, Y6)
	REMOVE(1, 7, Y1, Y7)
	FINISH(2, Y2)
	REMOVE(2, 3, Y2, Y3)
	REMOVE(2, 4, Y2, Y4)
	REMOVE(2, 5, Y2, Y5)
	REMOVE(2, 6, Y2, Y6)
	REMOVE(2, 7, Y2, Y7)
	FINISH(3, Y3)
	REMOVE(3, 4, Y3, Y4)
	REMOVE(3, 5, Y3, Y5)
	REMOVE(3, 6, Y3, Y6)
	REMOVE(3, 7, Y3, Y7)
	FINISH(4, Y4)
	REMOVE(4, 5, Y4, Y5)
	REMOVE(4, 6, Y4, Y6)
	REMOVE(4, 7, Y4, Y7)
	FINISH(5, Y5)
	REMOVE(5, 6, Y5, Y6)
	REMOVE(5, 7, Y5, Y7)
	FINISH(6, Y6)
	REMOVE(6, 7, Y6, Y7)
	FINISH(7, Y7)
	ADDQ $32, DI
	DECQ CX
	JNZ fourRows
	VZEROUPPER
	RET

// func copyLinesAVX2(to *float64, toStep int, from *float64, fromStep, count int)
TEXT ·copyLinesAVX2(SB), NOSPLIT, $0-40
	MOVQ to+0(FP), DI
	MOVQ toStep+8(FP), R8
	MOVQ from+16(FP), SI
	MOVQ fromStep+24(FP), R9
	MOVQ count+32(FP), CX

line:
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	LEAQ (DI)(R8*8), DI
	LEAQ (SI)(R9*8), SI
	DECQ CX
	JNZ line
	VZEROUPPER
	RET

#define DOT(offset, x, sum) \
	VMOVUPD offset(SI), x; \
	VFMADD231PD offset(DI), x, sum

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	ZERO2(Y0, Y1)
	ZERO2(Y2, Y3)

sixteen:
	CMPQ CX, $16
	JLT four
	DOT(0, Y4, Y0)
	DOT(32, Y5, Y1)
	DOT(64, Y6, Y2)
	DOT(96, Y7, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JMP sixteen

four:
	CMPQ CX, $4
	JLT gather
	DOT(0, Y4, Y0)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JMP four

gather:
	VADDPD Y1, Y0, Y0
	VADDPD Y3, Y2, Y2
	VADDPD Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD X1, X0, X0
	VHADDPD X0, X0, X0

one:
	CMPQ CX, $1
	JLT done
	VMOVSD (SI), X4
	VFMADD231SD (DI), X4, X0
	ADDQ $8, SI
	ADDQ $8, DI
	SUBQ $1, CX
	JMP one

done:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define AXPY(offset, x) \
	VMOVUPD offset(SI), x; \
	VFMADD213PD offset(DI), Y0, x; \
	VMOVUPD x, offset(DI)

// func axpyAVX2(alpha float64, x, y []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	VBROADCASTSD alpha+0(FP), Y0
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	MOVQ y_base+32(FP), DI

sixteen:
	CMPQ CX, $16
	JLT four
	AXPY(0, Y1)
	AXPY(32, Y2)
	AXPY(64, Y3)
	AXPY(96, Y4)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JMP sixteen

four:
	CMPQ CX, $4
	JLT one
	AXPY(0, Y1)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JMP four

one:
	CMPQ CX, $1
	JLT done
	VMOVSD (SI), X1
	VFMADD213SD (DI), X0, X1
	VMOVSD X1, (DI)
	ADDQ $8, SI
	ADDQ $8, DI
	SUBQ $1, CX
	JMP one

done:
	VZEROUPPER
	RET
