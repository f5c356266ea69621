#include "plugin/formats/vst3_wrapper.hpp"
