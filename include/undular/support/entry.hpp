// What keeps a program that links undular::compiled quick to compile. From the headers alone, each
// mark means `inline`.
//
// UNDULAR_ENTRY is for a function whose definition only the compiled library reads.
// UNDULAR_ON_DEMAND makes a template of one, so that it costs only the programs that call it.
// A member that is defined within its class is compiled wherever it is used, so costly ones are
// defined after it; UNDULAR_DEMANDED marks such a definition of an UNDULAR_ON_DEMAND.
#pragma once

#if defined(UNDULAR_COMPILED)
#define UNDULAR_ENTRY
#define UNDULAR_ON_DEMAND template <class = void>
#define UNDULAR_DEMANDED template <class>
#else
#define UNDULAR_ENTRY inline
#define UNDULAR_ON_DEMAND inline
#define UNDULAR_DEMANDED inline
#endif
