#include "plugin/formats/lv2_wrapper.hpp"
