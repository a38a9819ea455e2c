{"v":1,"kind":"who","run":"7062f742-7bb8-46e7-b5de-9e085864703b","epoch":1797866074594,"step":3,"offset":8192,"resent":true}
